/**
 * Where a service meets its clients. Each request, over HTTP or gRPC, passes access control and reaches the service as a
 * call. Uses Quarkus, the packages below and shared-model.
 */
@NullMarked
package io.sapwood.edge;

import org.jspecify.annotations.NullMarked;
