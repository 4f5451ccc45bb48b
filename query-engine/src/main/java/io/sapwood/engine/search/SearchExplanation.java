package io.sapwood.engine.search;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What a search read. Partitions are counted as they are stored, and only those of the documents read in which one of the
 * search's words occurs. One is read if the nodes of its postings are looked up in the tree.
 *
 * @param postings each word as the index spells it, with the number of its postings
 */
public record SearchExplanation(
        Map<String, Long> postings,
        long documentsRead,
        long documentsSkipped,
        long partitionsRead,
        long partitionsSkipped) {
    /** Of the same search in two shards. */
    public SearchExplanation plus(SearchExplanation other) {
        Map<String, Long> both = new LinkedHashMap<>(postings);
        other.postings.forEach((word, count) -> both.merge(word, count, Long::sum));
        return new SearchExplanation(
                both,
                documentsRead + other.documentsRead,
                documentsSkipped + other.documentsSkipped,
                partitionsRead + other.partitionsRead,
                partitionsSkipped + other.partitionsSkipped);
    }
}
