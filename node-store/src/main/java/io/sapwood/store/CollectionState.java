package io.sapwood.store;

import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import io.sapwood.store.value.ValueIndexer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** What a store keeps in memory for each collection. */
record CollectionState(long id, PathDictionary paths, Supplier<List<Indexer>> lazyIndexers) {
    static CollectionState read(long id, View view, StoreOptions options) {
        PathDictionary paths = new PathDictionary();
        try (View.Scan scan = view.scan(Family.RECORDS, Keys.paths(id))) {
            while (scan.next()) {
                paths.restore(scan.value());
            }
        }
        List<Indexer> indexers = new ArrayList<>();
        return new CollectionState(id, paths, () -> {
            if (indexers.isEmpty()) {
                indexers.addAll(options.indexers().apply(id));
                indexers.add(new ValueIndexer());
            }
            return indexers;
        });
    }

    /** For the writer only. */
    List<Indexer> indexers() {
        return lazyIndexers.get();
    }
}
