package io.sapwood.store;

import io.sapwood.model.change.Change;
import io.sapwood.model.error.FormatException;
import io.sapwood.store.rocks.Damage;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.NativeLibrary;
import io.sapwood.store.rocks.StoreException;
import io.sapwood.store.tree.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the label changes in RocksDB, with every index current. It holds nothing that the log does not, so its folder
 * may be deleted at any time while it is closed.
 *
 * <p>Writers {@link #apply} changes and, when no document is between versions, {@link #publish}. Readers take a {@link
 * #snapshot} of what was last published, and never wait for a writer. Safe for any thread, with one writer for each
 * partition.
 */
public final class NodeStore implements AutoCloseable {

    /** The version of the layout of the keys. */
    public static final int FORMAT = StoreFormat.FORMAT;

    private static final String SEGMENTS = "segments";

    private final Path folder;
    private final Database database;
    private final CollectionStates collections;
    private final @Nullable SegmentKeeper segments;
    private final Publisher publisher;
    private final StoreWriter writer;
    private final String id = UUID.randomUUID().toString();
    private boolean closed;

    private NodeStore(Path folder, StoreOptions options) {
        this.folder = folder;
        database = new Database(folder);
        segments = options.segments() == null
                ? null
                : new SegmentKeeper(folder.resolve(SEGMENTS), options.segments(), this::snapshot);
        try {
            StoreFormat.establish(database, options.logId());
            collections = new CollectionStates(database.latest(), options);
            publisher = new Publisher(
                    database, collections, segments, new Trees(options.outlineBytes(), options.blockBytes()));
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
        writer = new StoreWriter(database, collections, publisher, segments);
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

    /** Deletes a closed store, if there is one. Other files in its folder stay. */
    public static void delete(Path folder) {
        try {
            Database.delete(folder);
            IOUtils.rm(folder.resolve(SEGMENTS));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** From now on nothing is published while any of these partitions is between versions, or has yet to be applied. */
    public void publishOnlyWhole(Collection<Integer> partitions) {
        publisher.publishOnlyWhole(partitions);
    }

    /** Sets what is run, on the publisher's thread, after each publication. */
    public void onPublish(Runnable listener) {
        publisher.onPublish(listener);
    }

    /** How far a partition has been applied. */
    public LogPosition position(int partition) {
        return publisher.applied(partition);
    }

    /**
     * Applies changes of one partition, and with the last of them records the new position.
     *
     * @param whole whether this brings every document of the partition to one of its versions
     */
    public void apply(List<Change> changes, LogPosition position, boolean whole) {
        writer.apply(changes, position, whole);
    }

    /** Shows everything applied so far to the snapshots taken from now on, unless {@link #publishOnlyWhole} forbids it. */
    public void publish() {
        publisher.publish();
    }

    /** How far snapshots show a partition. Empty until the first publication. */
    public Optional<LogPosition> shown(int partition) {
        return publisher.shown(partition);
    }

    /** Whether snapshots show all that has been applied of a partition, at the latest after the timeout. */
    public boolean awaitShown(int partition, Duration timeout) throws InterruptedException {
        return publisher.awaitShown(partition, timeout);
    }

    /** Differs each time that a store is opened, as one that has crashed gives its numbers anew. */
    public String id() {
        return id;
    }

    public Path folder() {
        return folder;
    }

    public Backlog backlog() {
        return writer.backlog();
    }

    /** Brings a collection's segments up to what is published, which otherwise happens in the background. */
    public void tidy(long collection) throws IOException {
        if (segments != null) {
            segments.tidy(collection);
        }
    }

    /** The caller closes it. */
    public Snapshot snapshot() {
        return publisher.snapshot();
    }

    /** A snapshot, if it has at least so many node events of some partitions, and none of their documents between versions. */
    public Optional<Snapshot> snapshotWith(Map<Integer, Long> events) {
        return publisher.snapshotWith(events);
    }

    /** The ids of the collections of which the store holds anything. */
    public Set<Long> collections() {
        return collections.ids();
    }

    /** Deletes the indexes of a collection that nobody will read again. The rest stays for a labeler to sweep. */
    public void retire(long collection) {
        writer.retire(collection);
    }

    /** Deletes all of a collection, for good. */
    public void drop(long collection) {
        writer.drop(collection);
    }

    /** Deletes what is left of a collection, unless that includes anything whose deletion the log has yet to record. */
    public void dropIfSwept(long collection) {
        writer.dropIfSwept(collection);
    }

    /** Once damage is found, the store's owner closes it and opens it again. */
    public Damage damage() {
        return database.damage();
    }

    /** False once a write has failed for a reason that rebuilding does not mend, such as a full disk. */
    public boolean isHealthy() {
        return writer.isHealthy() || damage().isFound();
    }

    /** Waits for open snapshots to be closed. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        publisher.betweenPublications(() -> {
            writer.close();
            if (segments != null) {
                segments.close();
            }
            publisher.close();
            database.close();
        });
    }
}
