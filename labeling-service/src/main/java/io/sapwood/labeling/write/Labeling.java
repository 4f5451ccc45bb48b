package io.sapwood.labeling.write;

import io.sapwood.labeling.edit.Editor;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.store.NodeStore;
import java.time.Clock;

/** What the labelers of all partitions in one process share. */
public record Labeling(Catalog catalog, NodeStore store, Editor editor, Clock clock, LabelingMeters meters) {}
