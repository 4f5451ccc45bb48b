package io.sapwood.store.union;

import io.sapwood.store.rocks.View;

/**
 * The store of one partition at one moment.
 *
 * @param store equal only for views whose serials and paths mean the same
 */
public record Part(int partition, String store, View view) {}
