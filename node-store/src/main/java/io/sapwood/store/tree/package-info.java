/**
 * One version of a document as a tree: the outline of its blocks, and navigation by position. Uses paths,
 * postings, values and the RocksDB package.
 */
@NullMarked
package io.sapwood.store.tree;

import org.jspecify.annotations.NullMarked;
