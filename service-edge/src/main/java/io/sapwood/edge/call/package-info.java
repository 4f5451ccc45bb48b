/**
 * The operations of the API, and a call of one, whatever protocol it came by. Uses the access package and Vert.x's buffers.
 */
@NullMarked
package io.sapwood.edge.call;

import org.jspecify.annotations.NullMarked;
