/** Measures what partitioning the word index saves. Uses the node store and keyword search in process. */
@NullMarked
package io.sapwood.benchmarks.partitions;

import org.jspecify.annotations.NullMarked;
