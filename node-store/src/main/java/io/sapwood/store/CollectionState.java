package io.sapwood.store;

import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import io.sapwood.store.value.ValueIndexer;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a store keeps in memory for each collection. */
final class CollectionState {
    private final long id;
    private final PathDictionary paths = new PathDictionary();
    private final LongFunction<List<Indexer>> extraIndexers;

    /** Fair, so that an update gets in between the slices of a load's postings. */
    private final ReentrantLock lock = new ReentrantLock(true);

    private @Nullable List<Indexer> indexers;
    private volatile boolean retired;

    CollectionState(long id, View view, StoreOptions options) {
        this.id = id;
        extraIndexers = options.indexers();
        try (View.Scan scan = view.scan(Family.RECORDS, Keys.paths(id))) {
            while (scan.next()) {
                paths.restore(scan.value());
            }
        }
    }

    long id() {
        return id;
    }

    PathDictionary paths() {
        return paths;
    }

    /** Held from the first read that a write to the collection depends on, until that write is committed. */
    ReentrantLock lock() {
        return lock;
    }

    /** For the holder of the lock. */
    List<Indexer> indexers() {
        if (indexers == null) {
            indexers = newIndexers();
        }
        return retired ? List.of() : indexers;
    }

    /** For one thread. */
    List<Indexer> newIndexers() {
        return withOwnIndexers(extraIndexers.apply(id));
    }

    static List<Indexer> withOwnIndexers(List<Indexer> extra) {
        return Stream.concat(extra.stream(), Stream.of(new ValueIndexer())).toList();
    }

    /** Whether nobody will read the collection again, so that it needs no indexes. */
    boolean isRetired() {
        return retired;
    }

    void retire() {
        retired = true;
    }
}
