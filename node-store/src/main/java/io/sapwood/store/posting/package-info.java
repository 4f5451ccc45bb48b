/**
 * Postings: from a term to the ids of the nodes that have it, in compressed chunks. The value and word indexes are
 * both made of them. Uses the RocksDB package and stored blocks.
 */
@NullMarked
package io.sapwood.store.posting;

import org.jspecify.annotations.NullMarked;
