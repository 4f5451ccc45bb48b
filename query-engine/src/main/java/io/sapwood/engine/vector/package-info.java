/**
 * Many items at once, in primitive arrays: what the operators of a plan hand to one another. Uses columns, the tree view and
 * Saxon's values.
 */
@NullMarked
package io.sapwood.engine.vector;

import org.jspecify.annotations.NullMarked;
