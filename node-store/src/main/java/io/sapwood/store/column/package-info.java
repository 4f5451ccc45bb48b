/**
 * A collection as columns: immutable segments of its blocks, and the view of them that one snapshot has. Uses paths and
 * trees, and is derived from those alone.
 */
@NullMarked
package io.sapwood.store.column;

import org.jspecify.annotations.NullMarked;
