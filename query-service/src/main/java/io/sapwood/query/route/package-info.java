/**
 * The read routes of the HTTP API, and the forwarding of writes. They translate, and call the replica and the
 * query engine.
 */
@NullMarked
package io.sapwood.query.route;

import org.jspecify.annotations.NullMarked;
