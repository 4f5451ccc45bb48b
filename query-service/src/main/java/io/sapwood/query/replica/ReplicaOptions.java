package io.sapwood.query.replica;

import java.nio.file.Path;
import java.util.SortedSet;

/**
 * What a replica keeps, and where.
 *
 * @param heapBytes for its caches
 * @param collections the names of the collections that it copies; all if there are none
 * @param besideLabeler whether a labeler runs in the same process
 */
public record ReplicaOptions(Path folder, long heapBytes, SortedSet<String> collections, boolean besideLabeler) {
    /** For one of several stores. */
    public ReplicaOptions part(Path ownFolder, long ownHeapBytes) {
        return new ReplicaOptions(ownFolder, ownHeapBytes, collections, false);
    }

    /** A labeler can do without a store of its own only if this one has every collection. */
    boolean isShared() {
        return besideLabeler && collections.isEmpty();
    }

    boolean includes(String collection) {
        return collections.isEmpty() || collections.contains(collection);
    }
}
