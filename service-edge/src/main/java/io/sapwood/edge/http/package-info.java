/**
 * Calls over HTTP, and their description in OpenAPI. Uses Vert.x and the call package.
 */
@NullMarked
package io.sapwood.edge.http;

import org.jspecify.annotations.NullMarked;
