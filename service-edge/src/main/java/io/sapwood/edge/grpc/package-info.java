/**
 * Calls over gRPC. Messages become the JSON and the headers of the HTTP API, so that both reach the same code.
 */
@NullMarked
package io.sapwood.edge.grpc;

import org.jspecify.annotations.NullMarked;
