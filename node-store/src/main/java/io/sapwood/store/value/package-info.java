/**
 * The value index: attributes and texts by their string and by their number. Uses postings and paths.
 */
@NullMarked
package io.sapwood.store.value;

import org.jspecify.annotations.NullMarked;
