/**
 * The operations that read, and the forwarding of writes, over HTTP and gRPC alike. They translate, and call the replica
 * and the query engine.
 */
@NullMarked
package io.sapwood.query.route;

import org.jspecify.annotations.NullMarked;
