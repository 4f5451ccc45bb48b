package io.sapwood.store.union;

import io.sapwood.model.catalog.Shards;
import io.sapwood.store.path.PathDictionary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The paths and serials that all unions of one collection share, so that they can share their caches. Safe for any thread. */
public final class Numbering {
    private final PathDictionary paths = new PathDictionary();
    private final Map<String, Renumbering> byStore = new HashMap<>();

    public PathDictionary paths() {
        return paths;
    }

    /** Takes back all slots if these parts might not find one. True if so: a serial then no longer means what it did. */
    public synchronized boolean makeRoom(List<Part> parts) {
        boolean full = byStore.size() + parts.size() > Renumbering.SLOTS;
        if (full) {
            byStore.clear();
        }
        return full;
    }

    /** The parts as one view, which does not close them. Reads nothing. */
    public synchronized UnionView unite(Shards shards, List<Part> parts) {
        return new UnionView(
                shards,
                parts.stream()
                        .map(part -> new UnionView.Member(
                                part, byStore.computeIfAbsent(part.store(), fresh -> new Renumbering(byStore.size()))))
                        .toList(),
                paths);
    }
}
