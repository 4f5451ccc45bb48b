/**
 * Path signatures, and their bit-sliced storage. Uses only names.
 */
@NullMarked
package io.sapwood.store.signature;

import org.jspecify.annotations.NullMarked;
