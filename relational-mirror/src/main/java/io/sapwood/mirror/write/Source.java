package io.sapwood.mirror.write;

import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.store.Snapshot;
import java.util.stream.Stream;

/** The replica that a mirror copies. */
public interface Source {
    /** While it is not, no snapshot of it may be held. */
    boolean isReady();

    /** The caller closes it. */
    Snapshot snapshot();

    int partitions();

    /** A position in the catalog that the answers of the next calls have reached. */
    long catalogPosition();

    /** The collections that the replica copies. */
    Stream<CollectionInfo> collections();

    /** Whether the collection exists and has its mirror switched on, be it on this replica or not. */
    boolean isMirrored(long collection);
}
