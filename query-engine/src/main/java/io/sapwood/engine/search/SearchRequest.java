package io.sapwood.engine.search;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.tree.StoredDocument;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What to search for, and where.
 *
 * @param words in the search syntax: words, {@code "a phrase"}, {@code prefix*}, {@code OR} and {@code -word}
 * @param minDepth the least depth of a hit; the root element has depth 0
 * @param document the only document to search, or null for all
 * @param within gives the positions of the nodes to whose subtrees the hits in a document are confined, in any order;
 *     or null. It is asked once, and only of documents that hold the words.
 * @param explain whether to count the partitions that are read and skipped
 */
public record SearchRequest(
        String words,
        Tolerance tolerance,
        int minDepth,
        Order order,
        @Nullable String document,
        @Nullable Function<StoredDocument, long[]> within,
        boolean explain) {

    /** How hits are ordered. */
    public enum Order {
        /** Best first, and equal scores as in {@link #DOCUMENT}. */
        SCORE,
        /** By the code points of the document's name, then in document order. */
        DOCUMENT;

        /** The order that callers know as {@code score} or {@code document}. */
        public static Order named(String name) {
            return switch (name) {
                case "score" -> SCORE;
                case "document" -> DOCUMENT;
                default ->
                    throw ErrorCode.BAD_SEARCH.error(
                            "There is no order \"" + name + "\". Choose \"score\" or \"document\".");
            };
        }
    }

    public SearchRequest {
        if (minDepth < 0) {
            throw ErrorCode.BAD_SEARCH.error(
                    "minDepth is " + minDepth + ", but the least depth is 0, the root element's.");
        }
    }

    /** A search of the whole collection at any depth, best hits first. */
    public static SearchRequest of(String words) {
        return new SearchRequest(words, Tolerance.NONE, 0, Order.SCORE, null, null, false);
    }

    public SearchRequest withTolerance(Tolerance newTolerance) {
        return new SearchRequest(words, newTolerance, minDepth, order, document, within, explain);
    }

    public SearchRequest withMinDepth(int depth) {
        return new SearchRequest(words, tolerance, depth, order, document, within, explain);
    }

    public SearchRequest withOrder(Order newOrder) {
        return new SearchRequest(words, tolerance, minDepth, newOrder, document, within, explain);
    }

    public SearchRequest inDocument(String name) {
        return new SearchRequest(words, tolerance, minDepth, order, name, within, explain);
    }

    public SearchRequest within(Function<StoredDocument, long[]> subtrees) {
        return new SearchRequest(words, tolerance, minDepth, order, document, subtrees, explain);
    }

    public SearchRequest explained() {
        return new SearchRequest(words, tolerance, minDepth, order, document, within, true);
    }
}
