package io.sapwood.store;

import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.tree.Trees;
import java.util.concurrent.atomic.AtomicBoolean;

/** The store at one moment. Safe for any thread; nothing taken from it may be used after it is closed. */
public final class Snapshot implements AutoCloseable {
    private final Published.State state;
    private final Trees trees;
    private final AtomicBoolean closed = new AtomicBoolean();

    Snapshot(Published.State state, Trees trees) {
        this.state = state;
        this.trees = trees;
    }

    /** Empty if the store has nothing of it. */
    public StoredCollection collection(long id) {
        Published.Shown known = state.collections.get(id);
        return known == null
                ? new StoredCollection(id, new PathDictionary(), null, state.view, trees)
                : state.opened.computeIfAbsent(
                        id, unused -> new StoredCollection(id, known.paths(), known.revision(), state.view, trees));
    }

    /** Another hold on the same moment, which the caller closes. */
    public Snapshot share() {
        state.hold();
        return new Snapshot(state, trees);
    }

    public LogPosition position(int partition) {
        byte[] record = state.view.get(Family.RECORDS, Keys.position(partition));
        return record == null ? LogPosition.start(partition) : LogPosition.decode(record);
    }

    public Journal journal(long collection) {
        return new Journal(collection, state.view);
    }

    /** What a labeler needs beside the documents of its partition. */
    public PartitionRecords partition(int partition) {
        return new PartitionRecords(partition, state.view);
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            state.release();
        }
    }
}
