/**
 * Steps along the axes for many nodes at once: on columns, where a step is a structural join of two paths, and on blocks
 * where there are no columns. Uses vectors, patterns and the joins of blocks.
 */
@NullMarked
package io.sapwood.engine.navigate;

import org.jspecify.annotations.NullMarked;
