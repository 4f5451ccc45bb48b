package io.sapwood.store;

import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.column.CollectionColumns;
import io.sapwood.store.column.Revision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the segments of a store's collections up with their blocks, on a thread of its own. It works on a collection once
 * that has been quiet for a moment, or a reader is waiting. While writes go on it takes a small share of one core.
 */
final class SegmentKeeper implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SegmentKeeper.class);

    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(30);

    /** Under steady writes it rests this many times as long as it has worked, and at least four quiet spells. */
    private static final int REST_FACTOR = 20;

    private static final int LEAST_REST_SPELLS = 4;
    private static final int LOAD_QUIET_SPELLS = 2;

    /** A collection, and when it is next to be tidied. */
    private static final class Duty {
        final CollectionColumns columns;
        Revision revision;

        @Nullable
        Revision tidied;

        Set<String> changed = new HashSet<>();
        boolean pending = true;
        boolean hurried;
        long quietAtNanos = System.nanoTime();
        long restedAtNanos = quietAtNanos;
        long loadedAtNanos = quietAtNanos;
        long retryAtNanos = quietAtNanos;

        Duty(CollectionColumns columns) {
            this.columns = columns;
            revision = columns.firstRevision();
        }

        long waitNanos(long now) {
            long unhurried = Math.max(loadedAtNanos - now, Math.min(quietAtNanos - now, restedAtNanos - now));
            return Math.max(retryAtNanos - now, hurried ? 0 : unhurried);
        }
    }

    private final Path folder;
    private final int segmentRows;
    private final long quietNanos;
    private final Supplier<Snapshot> snapshots;
    private final Map<Long, Duty> duties = new HashMap<>();
    private final Thread thread = new Thread(this::work, "sapwood-segments");

    /** Held while a collection is tidied. */
    private final Object tidying = new Object();

    private volatile boolean closed;

    SegmentKeeper(Path folder, SegmentOptions options, Supplier<Snapshot> snapshots) {
        this.folder = folder;
        segmentRows = options.rows();
        quietNanos = options.quiet().toNanos();
        this.snapshots = snapshots;
        thread.setDaemon(true);
    }

    /** Deletes the files of all collections but these, and starts to work. */
    void start(Set<Long> collections) {
        try (Stream<Path> found = Files.list(Files.createDirectories(folder))) {
            Set<Path> kept = collections.stream().map(this::folderOf).collect(Collectors.toSet());
            IOUtils.rm(found.filter(path -> !kept.contains(path)).toArray(Path[]::new));
        } catch (IOException e) {
            LOG.warn("The segments of dropped collections could not be deleted", e);
        }
        thread.start();
    }

    synchronized void changed(CollectionState collection, Set<DocumentKey> documents) {
        Duty duty = duty(collection);
        documents.forEach(document -> duty.changed.add(document.name()));
    }

    /** Says that the collection is being loaded. Unless a reader waits, its segments are written afterwards, and so only once. */
    synchronized void postpone(long collection) {
        Duty duty = duties.get(collection);
        if (duty != null) {
            duty.loadedAtNanos = System.nanoTime() + LOAD_QUIET_SPELLS * quietNanos;
        }
    }

    /** The revision that a state which is about to be published shows. Follow it with {@link #published}. */
    synchronized Revision revision(CollectionState collection) {
        Duty duty = duty(collection);
        if (!duty.changed.isEmpty()) {
            duty.revision = duty.revision.next(duty.changed);
            duty.changed = new HashSet<>();
            duty.quietAtNanos = System.nanoTime() + quietNanos;
        }
        return duty.revision;
    }

    /** Says that snapshots now show the newest revisions. */
    synchronized void published() {
        long now = System.nanoTime();
        for (Duty duty : duties.values()) {
            if (!duty.pending && duty.tidied != duty.revision) {
                duty.pending = true;
                duty.restedAtNanos = now + Math.max(duty.restedAtNanos - now, LEAST_REST_SPELLS * quietNanos);
                notifyAll();
            }
        }
    }

    synchronized void drop(long collection) {
        Duty duty = duties.remove(collection);
        if (duty != null) {
            duty.columns.close();
        }
    }

    /** Brings a collection's segments up to what is published, on the caller's thread. */
    void tidy(long collection) throws IOException {
        synchronized (tidying) {
            try (Snapshot snapshot = snapshots.get()) {
                StoredCollection stored = snapshot.collection(collection);
                Revision revision = stored.revision();
                if (revision != null) {
                    revision.owner().tidy(revision, stored.source(), this::checkOpen);
                }
                tidied(collection, revision);
            }
        }
    }

    private synchronized void tidied(long collection, @Nullable Revision revision) {
        Duty duty = duties.get(collection);
        if (duty != null) {
            duty.tidied = revision;
            duty.hurried = false;
            duty.pending = revision != null && revision != duty.revision;
        }
    }

    private void checkOpen() {
        if (closed) {
            throw ErrorCode.UNAVAILABLE.error("The server is stopping.");
        }
    }

    private Duty duty(CollectionState collection) {
        return duties.computeIfAbsent(collection.id(), id -> {
            notifyAll();
            return new Duty(new CollectionColumns(folderOf(id), collection.paths(), segmentRows, () -> hurry(id)));
        });
    }

    private Path folderOf(long collection) {
        return folder.resolve(Long.toString(collection));
    }

    private synchronized void hurry(long collection) {
        Duty duty = duties.get(collection);
        if (duty != null && !duty.hurried) {
            duty.pending = true;
            duty.hurried = true;
            notifyAll();
        }
    }

    private void work() {
        for (Map.Entry<Long, Duty> due = awaitDue(); due != null; due = awaitDue()) {
            long started = System.nanoTime();
            boolean failed = false;
            try {
                tidy(due.getKey());
            } catch (IOException | RuntimeException e) {
                failed = true;
                if (!closed) {
                    LOG.warn("Segments could not be written. Queries read blocks until they can be", e);
                }
            }
            synchronized (this) {
                long now = System.nanoTime();
                due.getValue().restedAtNanos =
                        now + Math.max(LEAST_REST_SPELLS * quietNanos, REST_FACTOR * (now - started));
                due.getValue().retryAtNanos = failed ? now + RETRY_NANOS : now;
            }
        }
    }

    /** Null once closed. */
    private synchronized Map.@Nullable Entry<Long, Duty> awaitDue() {
        while (!closed) {
            long now = System.nanoTime();
            Map.Entry<Long, Duty> first = duties.entrySet().stream()
                    .filter(entry -> entry.getValue().pending)
                    .min(Comparator.comparingLong(entry -> entry.getValue().waitNanos(now)))
                    .orElse(null);
            long waitNanos = first == null ? Long.MAX_VALUE : first.getValue().waitNanos(now);
            if (first != null && waitNanos <= 0) {
                return Map.entry(first.getKey(), first.getValue());
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, Math.min(waitNanos, RETRY_NANOS));
            } catch (InterruptedException e) {
                return null;
            }
        }
        return null;
    }

    /** Ends the work under way. The files stay for the next start. */
    @Override
    public void close() {
        synchronized (this) {
            duties.values().forEach(duty -> duty.columns.keepFiles());
            closed = true;
            notifyAll();
        }
        synchronized (tidying) {
            synchronized (this) {
                duties.values().forEach(duty -> duty.columns.close());
            }
        }
    }
}
