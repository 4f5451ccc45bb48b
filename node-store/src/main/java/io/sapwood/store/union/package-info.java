/** Reads the stores of several shards, here or on other replicas, as if they were one. Uses the keys and records of the store. */
@NullMarked
package io.sapwood.store.union;

import org.jspecify.annotations.NullMarked;
