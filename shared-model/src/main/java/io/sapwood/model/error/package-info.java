/**
 * The catalogue of errors that callers see, and the errors of stored formats. Uses only the wire messages.
 */
@NullMarked
package io.sapwood.model.error;

import org.jspecify.annotations.NullMarked;
