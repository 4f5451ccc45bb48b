/**
 * RocksDB itself: its options, its keys, and reads and writes that throw no checked exceptions. No other package
 * touches RocksDB.
 */
@NullMarked
package io.sapwood.store.rocks;

import org.jspecify.annotations.NullMarked;
