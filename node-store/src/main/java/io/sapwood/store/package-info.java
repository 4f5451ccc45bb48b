/**
 * A copy of the label changes in RocksDB, with its indexes and snapshots. Uses shared-model, and knows nothing of
 * XQuery.
 */
@NullMarked
package io.sapwood.store;

import org.jspecify.annotations.NullMarked;
