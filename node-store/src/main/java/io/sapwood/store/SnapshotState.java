package io.sapwood.store;

import io.sapwood.store.column.Revision;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.rocks.View;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the holders of one moment share. It is released by the last of them. */
abstract class SnapshotState {
    /** What is known of a collection. It has a revision if there are columns. */
    record Shown(PathDictionary paths, @Nullable Revision revision, Supplier<List<Indexer>> indexers) {}

    final View view;

    /** What readers have asked for, so that they share what each collection remembers. */
    final Map<Long, StoredCollection> opened = new ConcurrentHashMap<>();

    SnapshotState(View view) {
        this.view = view;
    }

    /** Null if nothing of the collection is stored. */
    abstract @Nullable Shown shown(long collection);

    /** Only for one who holds it already. */
    abstract void hold();

    abstract void release();
}
