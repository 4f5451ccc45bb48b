/**
 * The distinct root-to-node paths of a collection. Uses signatures and blocks.
 */
@NullMarked
package io.sapwood.store.path;

import org.jspecify.annotations.NullMarked;
