/**
 * The limits on what callers send, and the refusals that name them. Uses errors.
 */
@NullMarked
package io.sapwood.ingest.limit;

import org.jspecify.annotations.NullMarked;
