/**
 * The HTTP routes of writes. Uses Vert.x and the write package.
 */
@NullMarked
package io.sapwood.ingest.http;

import org.jspecify.annotations.NullMarked;
