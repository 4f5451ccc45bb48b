/**
 * The XQuery Update Facility. An updating expression is evaluated like any other, and its items are {@link
 * io.sapwood.engine.update.Primitive}s. Those become either the edits of stored documents, or a changed copy of a tree.
 */
@NullMarked
package io.sapwood.engine.update;

import org.jspecify.annotations.NullMarked;
