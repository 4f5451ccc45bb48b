/**
 * Block merge joins against the merge joins on region numbers that came before them. Uses a store directly, with no server.
 */
@NullMarked
package io.sapwood.benchmarks.joins;

import org.jspecify.annotations.NullMarked;
