/**
 * The operations that write, over HTTP and gRPC alike. Uses the edge's calls and the write package.
 */
@NullMarked
package io.sapwood.ingest.route;

import org.jspecify.annotations.NullMarked;
