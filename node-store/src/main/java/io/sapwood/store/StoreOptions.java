package io.sapwood.store;

import io.sapwood.store.posting.Indexer;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a store copies, and what it may spend on it.
 *
 * @param logId names the log that the store copies. A store that copied another is emptied.
 * @param outlineBytes heap for the outlines of open documents
 * @param blockBytes heap for decoded blocks
 * @param segments null to keep no columns
 * @param indexers gives new indexers for a collection, beside those of paths and values, which every store has
 */
public record StoreOptions(
        String logId,
        long outlineBytes,
        long blockBytes,
        @Nullable SegmentOptions segments,
        LongFunction<List<Indexer>> indexers) {}
