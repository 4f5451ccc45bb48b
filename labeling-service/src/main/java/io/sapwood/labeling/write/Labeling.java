package io.sapwood.labeling.write;

import io.sapwood.labeling.prepare.Preparer;
import io.sapwood.labeling.resend.Comparer;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.log.Cleaning;
import io.sapwood.model.log.DiskRoom;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.store.follow.LogCopy;
import java.time.Clock;
import java.util.Optional;

/** What the labelers of all partitions in one process share. */
public record Labeling(
        Catalog catalog,
        LogCopy copy,
        DiskRoom room,
        Cleaning cleaning,
        Preparer preparer,
        Comparer comparer,
        Clock clock,
        LabelingMeters meters,
        int partitions) {
    /** Those of the event's collection, unless that has been dropped. */
    Optional<Shards> shards(NodeEvent event) {
        catalog.await(event.getCatalog());
        return catalog.byId(event.getCollectionId()).map(collection -> new Shards(collection, partitions));
    }
}
