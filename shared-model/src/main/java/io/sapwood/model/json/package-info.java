/**
 * Strict reading of the JSON that callers send, and the JSON of outcomes. Uses errors and the wire messages.
 */
@NullMarked
package io.sapwood.model.json;

import org.jspecify.annotations.NullMarked;
