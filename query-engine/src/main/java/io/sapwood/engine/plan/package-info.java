/**
 * The planner and its operators, which are expressions of Saxon's. Uses patterns, joins, the tree view and guards.
 */
@NullMarked
package io.sapwood.engine.plan;

import org.jspecify.annotations.NullMarked;
