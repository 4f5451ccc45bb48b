/** Structural joins on the blocks of a document, and the cursor that scans those by path. Uses stored documents. */
@NullMarked
package io.sapwood.engine.join;

import org.jspecify.annotations.NullMarked;
