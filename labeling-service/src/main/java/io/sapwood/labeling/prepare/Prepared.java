package io.sapwood.labeling.prepare;

import io.sapwood.model.wire.ShardPart;
import io.sapwood.model.wire.Written;
import java.util.List;
import java.util.Map;

/** What an update has come to. */
public sealed interface Prepared {
    /**
     * Its writes.
     *
     * @param items as in {@link Written}
     * @param others by partition, what the labelers of other shards are to write
     * @param parts how many shards answer, of which this is one unless it has nothing to write and others do
     */
    record Changes(List<DocumentChange> own, String items, Map<Integer, ShardPart> others, int parts)
            implements Prepared {}

    /** It has been applied before, under its idempotency key. */
    record Repeat(Written written) implements Prepared {}
}
