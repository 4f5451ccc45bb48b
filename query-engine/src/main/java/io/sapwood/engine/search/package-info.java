/**
 * Keyword search: the smallest elements that hold all the words, found in the partitioned word index, ranked and
 * described. {@link io.sapwood.engine.search.KeywordSearch} is the way in. Uses the node store, and nothing of XQuery.
 */
@NullMarked
package io.sapwood.engine.search;

import org.jspecify.annotations.NullMarked;
