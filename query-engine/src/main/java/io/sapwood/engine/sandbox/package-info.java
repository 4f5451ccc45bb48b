/**
 * Saxon, confined to the database and made stoppable. Uses guards and the tree view.
 */
@NullMarked
package io.sapwood.engine.sandbox;

import org.jspecify.annotations.NullMarked;
