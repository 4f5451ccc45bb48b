package io.sapwood.mirror.write;

import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.store.Snapshot;
import java.util.List;
import java.util.stream.Stream;

/** The replica that a mirror copies. */
public interface MirrorSource {
    /** While it is not, no snapshot of it may be held. */
    boolean isReady();

    /** One that shows the collection. The caller closes it. It throws a 503 while a shard cannot be read. */
    Snapshot snapshot(CollectionInfo collection);

    /** Those whose positions such a snapshot has. */
    List<Integer> partitions(CollectionInfo collection);

    /** A position in the catalog that the answers of the next calls have reached. */
    long catalogPosition();

    /** The collections that the replica copies. */
    Stream<CollectionInfo> collections();

    /** Whether the collection exists and has its mirror switched on, and its tables belong in the database, whoever writes them. */
    boolean isMirrored(long collection);
}
