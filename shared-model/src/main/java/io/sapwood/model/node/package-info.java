/**
 * Nodes as a stream of parse events, and the batches in which they travel. Uses the wire messages and errors.
 */
@NullMarked
package io.sapwood.model.node;

import org.jspecify.annotations.NullMarked;
