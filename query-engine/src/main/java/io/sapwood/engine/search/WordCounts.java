package io.sapwood.engine.search;

import java.util.List;
import java.util.stream.IntStream;

/**
 * What the scores of a search depend on beside the hits themselves.
 *
 * @param occurrences of each of the search's terms, in their order
 * @param nodes of all documents that are searched
 */
public record WordCounts(List<Long> occurrences, long nodes) {
    /** Of the documents of both. */
    public WordCounts plus(WordCounts other) {
        return new WordCounts(
                IntStream.range(0, occurrences.size())
                        .mapToObj(term -> occurrences.get(term) + other.occurrences.get(term))
                        .toList(),
                nodes + other.nodes);
    }
}
