package io.sapwood.store;

import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.tree.Trees;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/** A store, or a {@link Union} of several, at one moment. Safe for any thread; nothing taken from it may be used after it is closed. */
public final class Snapshot implements AutoCloseable {
    private final SnapshotState state;
    private final Trees trees;
    private final Pasts pasts;
    private final AtomicBoolean closed = new AtomicBoolean();

    Snapshot(SnapshotState state, Trees trees, Pasts pasts) {
        this.pasts = pasts;
        this.state = state;
        this.trees = trees;
    }

    /** Empty if the store has nothing of it. */
    public StoredCollection collection(long id) {
        SnapshotState.Shown known = state.shown(id);
        return known == null
                ? new StoredCollection(id, new PathDictionary(), null, state.view, trees)
                : state.opened.computeIfAbsent(
                        id, unused -> new StoredCollection(id, known.paths(), known.revision(), state.view, trees));
    }

    /**
     * The collection as it was after so many node events of each of its partitions. None may be before its partition's
     * {@linkplain History#horizon horizon}.
     */
    public StoredCollection collectionAt(long id, Map<Integer, Long> events) {
        Past past = pasts.at(this, id, events);
        return past.written.isEmpty() ? collection(id) : asItWas(id, past);
    }

    /** The version of a document that a step has superseded. */
    public StoredDocument open(DocumentKey document, int partition, DocumentHead before) {
        Past past = new Past(Map.of());
        past.written.put(document.name(), new Past.Then(partition, Optional.of(before)));
        return asItWas(document.collection(), past).open(document.name());
    }

    private StoredCollection asItWas(long id, Past past) {
        SnapshotState.Shown known = state.shown(id);
        return new PastCollection(collection(id), past, known == null ? List::of : known.indexers());
    }

    /** Another hold on the same moment, which the caller closes. */
    public Snapshot share() {
        state.hold();
        return new Snapshot(state, trees, pasts);
    }

    public LogPosition position(int partition) {
        return LogPosition.in(state.view, partition);
    }

    /** The keys themselves, for a {@link Union} to read. Not to be closed. */
    public View view() {
        return state.view;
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
