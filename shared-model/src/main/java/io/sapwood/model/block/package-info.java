/**
 * Blocks: the runs of nodes that are stored, sent and cached as one. How a document is cut into them, and their
 * image. Uses nodes, bucket numbers, settings and the codec.
 */
@NullMarked
package io.sapwood.model.block;

import org.jspecify.annotations.NullMarked;
