package io.sapwood.model.catalog;

import io.sapwood.model.log.Topics;
import java.util.stream.IntStream;

/**
 * Where a collection's documents lie in the log. A document's partition is the same in node events, label changes, replies
 * and update results.
 *
 * @param partitions how many the log has
 */
public record Shards(CollectionInfo collection, int partitions) {
    public int count() {
        int shards = collection.settings().shards();
        return shards == Settings.ALL_PARTITIONS ? partitions : shards;
    }

    /** Whether there are several. */
    public boolean areSpread() {
        return count() > 1;
    }

    /** Their partitions. Collections that are created one after another mostly start at different ones. */
    public IntStream all() {
        return IntStream.range(0, count()).map(this::partition);
    }

    /** The partition of a document. The empty name gives the one for writes that name no document. */
    public int of(String document) {
        int hash = Topics.hash(collection.name(), document);
        return collection.settings().shards() == Settings.ALL_PARTITIONS
                ? hash % partitions
                : partition(hash % count());
    }

    private int partition(int shard) {
        // Creating a collection takes one or two records of the catalog, so ids may all be even.
        return (int) ((collection.id() + collection.id() / partitions + shard) % partitions);
    }
}
