package io.sapwood.labeling.write;

import io.sapwood.labeling.edit.Editor;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.log.Cleaning;
import io.sapwood.model.log.DiskRoom;
import io.sapwood.store.follow.LogCopy;
import java.time.Clock;

/** What the labelers of all partitions in one process share. */
public record Labeling(
        Catalog catalog,
        LogCopy copy,
        DiskRoom room,
        Cleaning cleaning,
        Editor editor,
        Clock clock,
        LabelingMeters meters) {}
