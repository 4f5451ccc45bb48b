package io.sapwood.store;

import io.sapwood.model.change.Change;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.FormatException;
import io.sapwood.store.rocks.Batch;
import io.sapwood.store.rocks.Damage;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.NativeLibrary;
import io.sapwood.store.rocks.StoreException;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.Trees;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the label changes in RocksDB, with every index current. It holds nothing that the log does not, so its folder
 * may be deleted at any time while it is closed.
 *
 * <p>Writers {@link #apply} changes and, when no document is between versions, {@link #publish}. Readers take a {@link
 * #snapshot} of what was last published, and never wait for a writer. Safe for any thread, with one writer for each
 * partition. Writers take turns within a collection, and otherwise only to commit.
 */
public final class NodeStore implements AutoCloseable {

    /** Changes are written in batches of about this many bytes of blocks, which bounds the memory for their postings. */
    private static final long BATCH_BYTES = 6 << 20;

    /** What a change weighs beside its image, taken as enough for the old image that it makes the writer read. */
    private static final int DELETION_BYTES = 8 << 10;

    private final Path folder;
    private final Database database;
    private final StoreOptions options;
    private final Trees trees;
    private final Map<Long, CollectionState> collections = new ConcurrentHashMap<>();
    private final Map<Integer, LogPosition> positions = new ConcurrentHashMap<>();
    private final Map<Integer, Transitions> unsettled = new ConcurrentHashMap<>();

    /** Collections whose late changes are passed over. */
    private final Set<Long> dropped = ConcurrentHashMap.newKeySet();

    /** The partitions in which a document may be between versions. */
    private final Set<Integer> halfway = new HashSet<>();

    private final Backlog backlog;
    private final Published published;
    private final Reclaimer reclaimer;
    private final CompactionBrake brake;
    private final @Nullable SegmentKeeper segments;
    private volatile boolean healthy = true;
    private volatile @Nullable Map<Integer, LogPosition> shown;
    private volatile Runnable onPublish = () -> {};
    private boolean onlyWhole;
    private boolean closed;

    private NodeStore(Path folder, StoreOptions options) {
        this.folder = folder;
        this.options = options;
        database = new Database(folder);

        try {
            StoreFormat.establish(database, options.logId());
            try (View.Scan scan = database.latest().scan(Family.RECORDS, Keys.positions())) {
                while (scan.next()) {
                    LogPosition position = LogPosition.decode(scan.value());
                    positions.put(position.partition(), position);
                }
            }
            storedCollections().forEach(this::state);
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
        reclaimer = new Reclaimer(database);
        brake = new CompactionBrake(database);
        trees = new Trees(options.outlineBytes(), options.blockBytes());
        segments = options.segments() == null
                ? null
                : new SegmentKeeper(folder.resolve("segments"), options.segments(), this::snapshot);
        published = new Published(database.snapshot(), revisions());
        backlog = new Backlog(database, this::loading, () -> healthy = false);
        collections.values().forEach(state -> backlog.add(state, StagedBlock.readMarks(database.latest(), state.id())));
        if (segments != null) {
            segments.start(collections());
        }
    }

    /**
     * Opens the store in a folder. One that is missing or damaged is made anew, empty. Throws {@link FormatException.TooNew}
     * if a later release wrote it.
     */
    public static NodeStore open(Path folder, StoreOptions options) {
        try {
            return new NodeStore(folder, options);
        } catch (StoreException e) {
            if (Database.isDamaged(folder)) {
                return new NodeStore(folder, options);
            }
            throw e;
        }
    }

    /** Does ahead of time what the first {@link #open} would have to do. */
    public static void loadLibrary(Path folder) {
        NativeLibrary.load(folder);
    }

    public static boolean exists(Path folder) {
        return Database.exists(folder);
    }

    /** Deletes a closed store that keeps no columns. Other files in its folder stay. */
    public static void delete(Path folder) throws IOException {
        Database.delete(folder);
    }

    /** From now on nothing is published while any of so many partitions is between versions, or has yet to be applied. */
    public synchronized void publishOnlyWhole(int partitions) {
        onlyWhole = true;
        IntStream.range(0, partitions).forEach(halfway::add);
    }

    /** Sets what is run, on the publisher's thread, after each publication. */
    public void onPublish(Runnable listener) {
        onPublish = listener;
    }

    /** How far a partition has been applied. */
    public LogPosition position(int partition) {
        return positions.getOrDefault(partition, LogPosition.start(partition));
    }

    /**
     * Applies changes of one partition, and with the last of them records the new position.
     *
     * @param whole whether this brings every document of the partition to one of its versions
     */
    public void apply(List<Change> changes, LogPosition position, boolean whole) {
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
            if (changes.get(to) instanceof Change.OfBlock change) {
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
        try (Batch batch = database.batch()) {
            DocumentChanges.group(changes).forEach((collection, documents) -> {
                CollectionState state = lock(collection);
                if (state == null) {
                    return;
                }
                locked.add(state);
                CollectionWriter writer =
                        new CollectionWriter(state, partition, database, batch, transitions, () -> unsettle(partition));
                writer.write(documents);
                consequences.add(() -> {
                    backlog.add(state, writer.staged());
                    reclaimer.deleted(collection, writer.deletedBytes());
                    if (segments != null && !state.isRetired()) {
                        segments.changed(state, writer.changedDocuments());
                        if (!writer.staged().isEmpty()) {
                            segments.postpone(collection);
                        }
                    }
                });
            });
            if (last) {
                batch.set(Family.RECORDS, Keys.position(partition), position.encode());
                Journal.trim(batch, collections.keySet(), position(partition), position);
            }
            synchronized (this) {
                unsettle(partition);
                batch.commit();
                consequences.forEach(Runnable::run);
                if (last) {
                    positions.put(partition, position);
                }
                if (last && whole) {
                    published.whenUnread(transitions.settle(trees, database.latest(), published.nextNumber()));
                    unsettled.remove(partition);
                    halfway.remove(partition);
                }
            }
        } finally {
            locked.forEach(state -> state.lock().unlock());
        }
    }

    private synchronized void unsettle(int partition) {
        halfway.add(partition);
    }

    /** The collection's state with its lock held, or null if it has been dropped. */
    @SuppressWarnings("LockNotBeforeTry") // The caller releases it.
    private @Nullable CollectionState lock(long collection) {
        while (!dropped.contains(collection)) {
            CollectionState state = state(collection);
            state.lock().lock();
            if (collections.get(collection) == state) {
                return state;
            }
            state.lock().unlock();
        }
        return null;
    }

    /** Shows everything applied so far to the snapshots taken from now on, unless {@link #publishOnlyWhole} forbids it. */
    public void publish() {
        synchronized (this) {
            if (onlyWhole && !halfway.isEmpty()) {
                return;
            }
            published.replace(database.snapshot(), revisions());
            shown = Map.copyOf(positions);
            notifyAll();
            if (segments != null) {
                segments.published();
            }
        }
        onPublish.run();
    }

    /** How far snapshots show a partition. Empty until the first publication. */
    public Optional<LogPosition> shown(int partition) {
        return Optional.ofNullable(shown).map(all -> all.getOrDefault(partition, LogPosition.start(partition)));
    }

    /** Whether snapshots show all that has been applied of a partition, at the latest after the timeout. */
    public boolean awaitShown(int partition, Duration timeout) throws InterruptedException {
        Optional<LogPosition> applied = Optional.of(position(partition));
        long deadline = System.nanoTime() + timeout.toNanos();
        while (!shown(partition).equals(applied) && System.nanoTime() - deadline < 0) {
            synchronized (this) {
                if (!shown(partition).equals(applied)) {
                    TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
                }
            }
        }
        return shown(partition).equals(applied);
    }

    /** Work that can wait does so while a collection is being loaded, as it would have to be done again. */
    private void loading(long collection) {
        brake.press();
        if (segments != null) {
            segments.postpone(collection);
        }
    }

    public Path folder() {
        return folder;
    }

    public Backlog backlog() {
        return backlog;
    }

    private Map<Long, Published.Shown> revisions() {
        Map<Long, Published.Shown> revisions = new HashMap<>();
        collections.forEach((id, state) -> revisions.put(
                id,
                new Published.Shown(
                        state.paths(), segments == null || state.isRetired() ? null : segments.revision(state))));
        return revisions;
    }

    /** Brings a collection's segments up to what is published, which otherwise happens in the background. */
    public void tidy(long collection) throws IOException {
        if (segments != null) {
            segments.tidy(collection);
        }
    }

    /** The caller closes it. */
    public Snapshot snapshot() {
        return new Snapshot(published.acquire(), trees);
    }

    /** The ids of the collections of which the store holds anything. */
    public Set<Long> collections() {
        return Set.copyOf(collections.keySet());
    }

    /** Deletes the indexes of a collection that nobody will read again. The rest stays for a labeler to sweep. */
    public void retire(long collection) {
        withLock(collection, state -> {
            byte[] from = Keys.collection(collection).toByteArray();
            byte[] marks = Keys.unindexed(collection).toByteArray();
            try (Batch batch = database.batch()) {
                batch.deleteRange(Family.POSTINGS, from, Keys.after(from));
                batch.deleteRange(Family.RECORDS, marks, Keys.after(marks));
                batch.commit();
            }
            endIndexes(state);
        });
    }

    /** Deletes all of a collection, for good. */
    public void drop(long collection) {
        withLock(collection, state -> {
            dropped.add(collection);
            delete(state);
        });
    }

    /** Deletes what is left of a collection, unless that includes anything whose deletion the log has yet to record. */
    public void dropIfSwept(long collection) {
        withLock(collection, state -> {
            if (!PartitionRecords.holdsAny(database.latest(), collection)) {
                delete(state);
            }
        });
    }

    private void withLock(long collection, Consumer<CollectionState> action) {
        CollectionState state = lock(collection);
        if (state != null) {
            try {
                action.accept(state);
            } finally {
                state.lock().unlock();
            }
        }
    }

    private synchronized void endIndexes(CollectionState state) {
        state.retire();
        backlog.forget(state.id());
        if (segments != null) {
            segments.drop(state.id());
        }
    }

    private synchronized void delete(CollectionState state) {
        byte[] from = Keys.collection(state.id()).toByteArray();
        try (Batch batch = database.batch()) {
            batch.deleteRange(from, Keys.after(from));
            batch.commit();
        }
        endIndexes(state);
        collections.remove(state.id());
        unsettled.values().forEach(transitions -> transitions.forget(state.id()));
        reclaimer.dropped(state.id());
    }

    /** Once damage is found, the store's owner closes it and opens it again. */
    public Damage damage() {
        return database.damage();
    }

    /** False once a write has failed for a reason that rebuilding does not mend, such as a full disk. */
    public boolean isHealthy() {
        return healthy || damage().isFound();
    }

    private CollectionState state(long collection) {
        return collections.computeIfAbsent(collection, id -> new CollectionState(id, database.latest(), options));
    }

    private List<Long> storedCollections() {
        List<Long> ids = new ArrayList<>();
        try (View.Scan scan = database.latest().scan(Family.RECORDS, new byte[] {1}, new byte[] {2})) {
            while (scan.next()) {
                long id = Keys.collectionOf(scan.key());
                ids.add(id);
                scan.skipTo(Keys.collection(id + 1).toByteArray());
            }
        }
        return ids;
    }

    /** Waits for open snapshots to be closed. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        backlog.close();
        if (segments != null) {
            segments.close();
        }
        published.close();
        reclaimer.close();
        brake.close();
        database.close();
    }
}
