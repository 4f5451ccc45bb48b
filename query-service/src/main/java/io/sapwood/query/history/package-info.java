/** Finds past versions and points of history, and says why not if they are gone. */
@NullMarked
package io.sapwood.query.history;

import org.jspecify.annotations.NullMarked;
