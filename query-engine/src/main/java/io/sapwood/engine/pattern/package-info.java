/**
 * Downward path patterns, and the paths of a collection that fit them. Uses the path dictionary and its signatures.
 */
@NullMarked
package io.sapwood.engine.pattern;

import org.jspecify.annotations.NullMarked;
