/**
 * Counts a query's memory, and stops one that is out of time, cancelled or filling the heap. Uses only the error codes.
 */
@NullMarked
package io.sapwood.engine.guard;

import org.jspecify.annotations.NullMarked;
