/**
 * Comparisons, functions, aggregates and orders of whole vectors. Each knows the common kinds of value, and leaves the rest
 * to Saxon. Uses vectors, and the operators that plans name.
 */
@NullMarked
package io.sapwood.engine.compute;

import org.jspecify.annotations.NullMarked;
