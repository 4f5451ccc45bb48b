/**
 * The logical plan: plain records that say what a query asks, and nothing of how it runs or of the data that it meets.
 * Uses node tests, and Saxon's values.
 */
@NullMarked
package io.sapwood.engine.plan;

import org.jspecify.annotations.NullMarked;
