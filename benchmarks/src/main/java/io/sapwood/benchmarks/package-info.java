/** The entry point of the benchmarks, and the timer and table that they share. Each has a package of its own below. */
@NullMarked
package io.sapwood.benchmarks;

import org.jspecify.annotations.NullMarked;
