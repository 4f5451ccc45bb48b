package io.sapwood.store;

import io.sapwood.model.change.Change;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import io.sapwood.store.rocks.Batch;
import io.sapwood.store.rocks.Damage;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreException;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.Trees;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A copy of the label changes in RocksDB, with every index current. It holds nothing that the log does not, so its folder
 * may be deleted at any time while it is closed.
 *
 * <p>Writers {@link #apply} changes and, when no document is between versions, {@link #publish}. Readers take a {@link
 * #snapshot} of what was last published, and never wait for a writer. Safe for any thread.
 */
public final class NodeStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(NodeStore.class);

    /** Format 2 ends each new block summary with a stamp, so a store of format 1 is one of format 2 as it stands. */
    private static final int FORMAT = 2;

    /** Changes are written in batches of about this many bytes of blocks, which bounds the memory for their postings. */
    private static final long BATCH_BYTES = 6 << 20;

    /** What a change weighs beside its image, taken as enough for the old image that it makes the writer read. */
    private static final int DELETION_BYTES = 8 << 10;

    private final Database database;
    private final StoreOptions options;
    private final Trees trees;
    private final Map<Long, CollectionState> collections = new ConcurrentHashMap<>();
    private final Map<Integer, LogPosition> positions = new ConcurrentHashMap<>();
    private final Map<Integer, Transitions> unsettled = new HashMap<>();
    private final Published published;
    private final Reclaimer reclaimer;
    private final @Nullable SegmentKeeper segments;
    private volatile boolean healthy = true;
    private boolean closed;

    private NodeStore(Path folder, StoreOptions options) {
        this.options = options;
        database = new Database(folder);

        try {
            checkFormat();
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
        trees = new Trees(options.outlineBytes(), options.blockBytes());
        segments = options.segments() == null
                ? null
                : new SegmentKeeper(folder.resolve("segments"), options.segments(), this::snapshot);
        published = new Published(database.snapshot(), shown());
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

    private void checkFormat() {
        byte[] wanted = formatRecord(FORMAT);
        byte[] found = database.latest().get(Family.RECORDS, Keys.format());
        if (found != null) {
            FormatException.checkVersion("The store", new ByteReader(found).readVarint(), FORMAT);
        }
        boolean torn = database.latest().get(Family.RECORDS, Keys.torn()) != null;
        if (torn || !Arrays.equals(found, wanted)) {
            try (Batch batch = database.batch()) {
                if (found != null && (torn || !Arrays.equals(found, formatRecord(1)))) {
                    LOG.warn(
                            "The store is being rebuilt, as it {}",
                            torn ? "was stopped in a write" : "copied another log, or other collections");
                    batch.deleteRange(new byte[] {0}, new byte[] {2});
                }
                batch.set(Family.RECORDS, Keys.format(), wanted);
                batch.commit();
            }
        }
    }

    private byte[] formatRecord(int format) {
        return new ByteWriter().writeVarint(format).writeString(options.logId()).toByteArray();
    }

    public LogPosition position(int partition) {
        return positions.getOrDefault(partition, LogPosition.start(partition));
    }

    /**
     * Applies changes of one partition, and with the last of them records the new position.
     *
     * @param whole whether this brings every document of the partition to one of its versions
     */
    public synchronized void apply(List<Change> changes, LogPosition position, boolean whole) {
        if (!healthy) {
            throw new IllegalStateException("A write to the store has failed. Mend its cause and restart.");
        }
        try {
            Transitions transitions = unsettled.computeIfAbsent(position.partition(), partition -> new Transitions());
            int from = 0;
            do {
                int to = endOfBatch(changes, from);
                write(changes.subList(from, to), position, to == changes.size(), transitions);
                from = to;
            } while (from < changes.size());
            positions.put(position.partition(), position);
            if (whole) {
                unsettled.remove(position.partition());
                published.whenUnread(transitions.settle(trees, database.latest(), published.nextNumber()));
            }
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

    private void write(List<Change> changes, LogPosition position, boolean last, Transitions transitions) {
        try (Batch batch = database.batch()) {
            DocumentChanges.group(changes).forEach((collection, documents) -> {
                CollectionWriter writer =
                        new CollectionWriter(state(collection), position.partition(), database, batch, transitions);
                writer.write(documents);
                reclaimer.deleted(collection, writer.deletedBytes());
                if (segments != null) {
                    segments.changed(state(collection), documents.keySet());
                }
            });
            if (last) {
                batch.set(Family.RECORDS, Keys.position(position.partition()), position.encode());
                Journal.trim(batch, collections.keySet(), position(position.partition()), position);
            }
            batch.commit();
        }
    }

    /** Shows everything applied so far to the snapshots taken from now on. */
    public synchronized void publish() {
        published.replace(database.snapshot(), shown());
        if (segments != null) {
            segments.published();
        }
    }

    private Map<Long, Published.Shown> shown() {
        Map<Long, Published.Shown> shown = new HashMap<>();
        collections.forEach((id, state) ->
                shown.put(id, new Published.Shown(state.paths(), segments == null ? null : segments.revision(state))));
        return shown;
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

    /** Deletes all of a collection. */
    public synchronized void drop(long collection) {
        byte[] from = Keys.collection(collection).toByteArray();
        try (Batch batch = database.batch()) {
            batch.deleteRange(from, Keys.after(from));
            batch.commit();
        }
        collections.remove(collection);
        unsettled.values().forEach(transitions -> transitions.forget(collection));
        reclaimer.dropped(collection);
        if (segments != null) {
            segments.drop(collection);
        }
    }

    /** Deletes what is left of a collection, unless that includes anything whose deletion the log has yet to record. */
    public synchronized void dropIfSwept(long collection) {
        if (!PartitionRecords.holdsAny(database.latest(), collection)) {
            drop(collection);
        }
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
        return collections.computeIfAbsent(collection, id -> CollectionState.read(id, database.latest(), options));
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
        if (segments != null) {
            segments.close();
        }
        published.close();
        reclaimer.close();
        database.close();
    }
}
