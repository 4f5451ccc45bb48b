/**
 * The word index: what the words of a text are, and their postings by keyword partition. Uses Lucene's analysis, stored
 * blocks and the posting package.
 */
@NullMarked
package io.sapwood.store.word;

import org.jspecify.annotations.NullMarked;
