/** Carries gRPC streams between replicas that have proved themselves to one another. Uses shared-model and the calls. */
@NullMarked
package io.sapwood.edge.peer;

import org.jspecify.annotations.NullMarked;
