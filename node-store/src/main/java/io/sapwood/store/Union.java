package io.sapwood.store;

import io.sapwood.model.catalog.Shards;
import io.sapwood.store.SnapshotState.Shown;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.tree.Trees;
import io.sapwood.store.union.Numbering;
import io.sapwood.store.union.Part;
import io.sapwood.store.union.UnionView;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongPredicate;
import java.util.function.Supplier;

/**
 * Makes snapshots of a collection whose shards lie in stores of their own. Such a snapshot has all that one store's would,
 * but for columns. The outlines and blocks that are read through it stay cached for the next. Safe for any thread.
 */
public final class Union implements AutoCloseable {
    private final long outlineBytes;
    private final long blockBytes;
    private final Map<Long, Numbering> numberings = new ConcurrentHashMap<>();
    private final Pasts pasts = new Pasts();
    private Trees trees;

    public Union(long outlineBytes, long blockBytes) {
        this.outlineBytes = outlineBytes;
        this.blockBytes = blockBytes;
        trees = new Trees(outlineBytes, blockBytes);
    }

    /**
     * A snapshot that shows only this collection. The caller closes it.
     *
     * @param indexers those that the stores keep beside their own
     * @param release is run when the snapshot and all its shares have been closed
     */
    public synchronized Snapshot of(
            Shards shards, List<Part> parts, Supplier<List<Indexer>> indexers, Runnable release) {
        long id = shards.collection().id();
        Numbering numbering = numberings.computeIfAbsent(id, unused -> new Numbering());
        if (numbering.makeRoom(parts)) {
            trees = new Trees(outlineBytes, blockBytes);
        }
        return new Snapshot(new State(id, numbering.unite(shards, parts), indexers, release), trees, pasts);
    }

    /** Forgets the other collections. */
    public void retain(LongPredicate exists) {
        numberings.keySet().removeIf(id -> !exists.test(id));
    }

    @Override
    public void close() {
        pasts.close();
    }

    private static final class State extends SnapshotState {
        private final long id;
        private final UnionView union;
        private final Supplier<List<Indexer>> indexers;
        private final Runnable release;
        private final AtomicInteger holders = new AtomicInteger(1);

        State(long id, UnionView union, Supplier<List<Indexer>> indexers, Runnable release) {
            super(union);
            this.id = id;
            this.union = union;
            this.indexers = indexers;
            this.release = release;
        }

        @Override
        Shown shown(long collection) {
            if (collection != id) {
                throw new IllegalArgumentException("The snapshot is of another collection");
            }
            return new Shown(union.paths(), null, () -> CollectionState.withOwnIndexers(indexers.get()));
        }

        @Override
        void hold() {
            holders.incrementAndGet();
        }

        @Override
        void release() {
            if (holders.decrementAndGet() == 0) {
                release.run();
            }
        }
    }
}
