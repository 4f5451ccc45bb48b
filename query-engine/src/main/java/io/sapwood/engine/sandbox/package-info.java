/**
 * Saxon, confined to the database and made stoppable. Uses guards, the tree view and keyword search.
 */
@NullMarked
package io.sapwood.engine.sandbox;

import org.jspecify.annotations.NullMarked;
