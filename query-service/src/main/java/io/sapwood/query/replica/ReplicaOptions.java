package io.sapwood.query.replica;

import java.nio.file.Path;
import java.util.SortedSet;

/**
 * What a replica keeps, and where.
 *
 * @param heapBytes for its caches
 * @param collections the names of the collections that it copies; all if there are none
 */
public record ReplicaOptions(Path folder, long heapBytes, SortedSet<String> collections) {
    boolean includes(String collection) {
        return collections.isEmpty() || collections.contains(collection);
    }
}
