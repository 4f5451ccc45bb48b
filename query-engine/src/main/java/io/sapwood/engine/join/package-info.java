/**
 * Cursors over the nodes of a document, and the structural joins between them. Uses patterns and stored documents.
 */
@NullMarked
package io.sapwood.engine.join;

import org.jspecify.annotations.NullMarked;
