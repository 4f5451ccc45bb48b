/**
 * Runs a logical plan. Each operator computes its value for many iterations at once, and long loops are cut into chunks for
 * all cores. Uses plans, vectors, and the packages that navigate and compute.
 */
@NullMarked
package io.sapwood.engine.execute;

import org.jspecify.annotations.NullMarked;
