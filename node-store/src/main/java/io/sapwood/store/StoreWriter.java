package io.sapwood.store;

import io.sapwood.model.change.Change;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Makes every change to a store, and sets off the work that follows from it. Safe for any thread, with one for each
 * partition. They take turns within a collection, and otherwise only to commit.
 */
final class StoreWriter {
    /** Changes are written in batches of about this many bytes of blocks, which bounds the memory for their postings. */
    private static final long BATCH_BYTES = 6 << 20;

    /** What a change weighs beside its image, taken as enough for the old image that it makes the writer read. */
    private static final int DELETION_BYTES = 8 << 10;

    private final Database database;
    private final CollectionStates collections;
    private final Publisher publisher;
    private final @Nullable SegmentKeeper segments;
    private final Map<Integer, Transitions> unsettled = new ConcurrentHashMap<>();
    private final Reclaimer reclaimer;
    private final CompactionBrake brake;
    private final Backlog backlog;
    private volatile boolean healthy = true;

    /** Takes up the postings that an earlier run left unwritten. */
    StoreWriter(
            Database database, CollectionStates collections, Publisher publisher, @Nullable SegmentKeeper segments) {
        this.database = database;
        this.collections = collections;
        this.publisher = publisher;
        this.segments = segments;
        reclaimer = new Reclaimer(database);
        brake = new CompactionBrake(database);
        backlog = new Backlog(database, this::loading, () -> healthy = false);
        collections.forEach(state -> backlog.add(state, StagedBlock.readMarks(database.latest(), state.id())));
    }

    Backlog backlog() {
        return backlog;
    }

    boolean isHealthy() {
        return healthy;
    }

    void apply(List<Change> changes, LogPosition position, boolean whole) {
        if (!healthy) {
            throw new IllegalStateException("A write to the store has failed. Mend its cause and restart.");
        }
        try {
            int from = 0;
            do {
                int to = endOfBatch(changes, from);
                backlog.awaitAffected(changes.subList(from, to));
                write(changes.subList(from, to), position, to == changes.size(), whole);
                from = to;
            } while (from < changes.size());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw ErrorCode.UNAVAILABLE.error("The server is stopping.");
        } catch (RuntimeException | Error e) {
            healthy = false;
            throw e;
        }
    }

    private static int endOfBatch(List<Change> changes, int from) {
        int to = from;
        for (long bytes = 0; to < changes.size() && bytes < BATCH_BYTES; to++) {
            Change.OfBlock change = changes.get(to).image();
            if (change != null) {
                bytes +=
                        change.block() == null ? DELETION_BYTES : change.block().image().length;
            }
        }
        return to;
    }

    private void write(List<Change> changes, LogPosition position, boolean last, boolean whole) {
        int partition = position.partition();
        Transitions transitions = unsettled.computeIfAbsent(partition, absent -> new Transitions());
        List<CollectionState> locked = new ArrayList<>();
        List<Runnable> consequences = new ArrayList<>();
        try (StoreBatch batch = database.batch()) {
            DocumentChanges.group(changes).forEach((collection, documents) -> {
                CollectionState state = collections.lock(collection);
                if (state == null) {
                    return;
                }
                locked.add(state);
                CollectionWriter writer = new CollectionWriter(
                        state, partition, database, batch, transitions, () -> publisher.unsettle(partition));
                writer.write(documents);
                consequences.add(() -> {
                    backlog.add(state, writer.staged());
                    reclaimer.deleted(collection, writer.deletedBytes());
                    if (segments != null && !state.isRetired()) {
                        segments.changed(state, writer.changedDocuments());
                        if (writer.isLoad()) {
                            segments.postpone(collection);
                        }
                    }
                });
            });
            if (last) {
                batch.set(Family.RECORDS, Keys.position(partition), position.encode());
                Journal.trim(batch, collections.ids(), publisher.applied(partition), position);
            }
            publisher.betweenPublications(() -> {
                publisher.unsettle(partition);
                batch.commit();
                consequences.forEach(Runnable::run);
                if (last) {
                    publisher.reached(position);
                }
                if (last && whole) {
                    publisher.settle(partition, transitions);
                    unsettled.remove(partition);
                }
            });
        } finally {
            locked.forEach(state -> state.lock().unlock());
        }
    }

    /** Work that can wait does so while a collection is being loaded, as it would have to be done again. */
    private void loading(long collection) {
        brake.press();
        if (segments != null) {
            segments.postpone(collection);
        }
    }

    void retire(long collection) {
        collections.withLock(collection, state -> {
            byte[] from = Keys.collection(collection).toByteArray();
            byte[] marks = Keys.unindexed(collection).toByteArray();
            try (StoreBatch batch = database.batch()) {
                batch.deleteRange(Family.POSTINGS, from, Keys.after(from));
                batch.deleteRange(Family.RECORDS, marks, Keys.after(marks));
                batch.commit();
            }
            publisher.betweenPublications(() -> endIndexes(state));
        });
    }

    void drop(long collection) {
        collections.withLock(collection, state -> {
            collections.ban(collection);
            publisher.betweenPublications(() -> delete(state));
        });
    }

    void dropIfSwept(long collection) {
        collections.withLock(collection, state -> {
            if (!PartitionRecords.holdsAny(database.latest(), collection)) {
                publisher.betweenPublications(() -> delete(state));
            }
        });
    }

    private void endIndexes(CollectionState state) {
        state.retire();
        backlog.forget(state.id());
        if (segments != null) {
            segments.drop(state.id());
        }
    }

    private void delete(CollectionState state) {
        byte[] from = Keys.collection(state.id()).toByteArray();
        try (StoreBatch batch = database.batch()) {
            batch.deleteRange(from, Keys.after(from));
            batch.commit();
        }
        endIndexes(state);
        collections.remove(state.id());
        unsettled.values().forEach(transitions -> transitions.forget(state.id()));
        reclaimer.dropped(state.id());
    }

    /** Waits for the work under way. */
    void close() {
        backlog.close();
        reclaimer.close();
        brake.close();
    }
}
