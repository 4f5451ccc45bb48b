/** Rewrites a logical plan into one that gives the same with less work, and estimates its rows. Uses plans and statistics. */
@NullMarked
package io.sapwood.engine.optimise;

import org.jspecify.annotations.NullMarked;
