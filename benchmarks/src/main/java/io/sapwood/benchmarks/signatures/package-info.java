/**
 * Bit-sliced signatures against signature trees, and their false drops against theory. Uses only signatures.
 */
@NullMarked
package io.sapwood.benchmarks.signatures;

import org.jspecify.annotations.NullMarked;
