/**
 * Bucket numbers, which order start and end tags and leave room between any two. Uses only the codec and errors.
 */
@NullMarked
package io.sapwood.model.bucket;

import org.jspecify.annotations.NullMarked;
