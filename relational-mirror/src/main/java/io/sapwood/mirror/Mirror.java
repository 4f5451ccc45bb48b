package io.sapwood.mirror;

import io.sapwood.engine.Evaluator;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.guard.Guard;
import io.sapwood.mirror.table.DatabaseException;
import io.sapwood.mirror.table.Location;
import io.sapwood.mirror.table.MirrorDatabase;
import io.sapwood.mirror.table.Progress;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.write.MirrorSource;
import io.sapwood.mirror.write.MirrorWriter;
import io.sapwood.mirror.write.Writing;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Token;
import io.sapwood.store.Snapshot;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A replica's mirror: it writes the tables when it is this replica's turn, and answers queries from them whoever has
 * written them. Nothing else waits for it. One thread calls {@link #advance}; all else is safe for any.
 */
public final class Mirror implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Mirror.class);
    private static final long LOOK_AGAIN_MS = 20;
    private static final long WATCH_MS = 50;

    /** While no query waits for the tables, the writer rests this many times as long as it has worked. */
    private static final int REST_FACTOR = 6;

    private static final long REST_SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final Duration LONGEST_REST = Duration.ofSeconds(30);

    /** Other programs read a shared database, and cannot say that they wait. */
    private static final Duration LONGEST_SHARED_REST = Duration.ofMillis(100);

    private final MirrorSource source;
    private final Options options;
    private final MirrorDatabase database;
    private final MirrorWriter writer;
    private final ScheduledThreadPoolExecutor canceller =
            new ScheduledThreadPoolExecutor(1, task -> new Thread(task, "sapwood-mirror-watchdog"));
    private final ExecutorService shredders;
    private final Semaphore wanted = new Semaphore(0);
    private final AtomicLong rowsWritten = new AtomicLong();
    private final Phaser commits = new Phaser(1);
    private long workedNanos;
    private volatile long currentAtNanos = System.nanoTime();
    private volatile boolean stopped;
    private volatile @Nullable String failure;

    /**
     * How a mirror runs.
     *
     * @param logId names the log that the replica copies
     * @param queries how many may run at once
     * @param threads how many shred a large document
     * @param takeover how long another replica may leave a shared database behind before this one writes it
     * @param patience how long a query waits for the tables to catch up
     */
    public record Options(
            Location location, String logId, int queries, int threads, Duration takeover, Duration patience) {}

    /** Unwinds the writer, whose transaction is then taken back. */
    private static final class Stopping extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    public Mirror(MirrorSource source, Options options) {
        this.source = source;
        this.options = options;
        database = new MirrorDatabase(options.location(), options.logId(), options.queries());
        String name = database.isShared() ? UUID.randomUUID().toString() : "embedded";
        shredders = Executors.newFixedThreadPool(options.threads(), Guard.threads("sapwood-mirror-"));
        writer = new MirrorWriter(
                source,
                new Writing(database, name, options.takeover(), shredders, this::checkRunning, this::committed));
        canceller.setRemoveOnCancelPolicy(true);
    }

    /** Writes what there is to write, and tells whether the tables now have it all. A failure is logged, not thrown. */
    public boolean advance() {
        long started = System.nanoTime();
        boolean current = false;
        wanted.drainPermits();
        try {
            current = writer.advance();
            if (failure != null) {
                LOG.warn("The relational mirror in {} works again", options.location());
            }
            failure = null;
        } catch (Stopping e) {
            return false;
        } catch (DatabaseException | FormatException e) {
            if (e instanceof DatabaseException ofDatabase) {
                database.noteFailure(ofDatabase);
            }
            if (failure == null) {
                LOG.warn(
                        "The relational mirror in {} is falling behind, and keeps trying: {}",
                        options.location(),
                        e.getMessage());
            }
            failure = e.getMessage();
        }
        workedNanos = System.nanoTime() - started;
        currentAtNanos = current ? started : currentAtNanos;
        return current;
    }

    /** Pauses after an advance, so that a stream of writes is copied in batches and keeps most of the machine. A query ends it. */
    public void rest() throws InterruptedException {
        long left = Math.min(
                REST_FACTOR * workedNanos, (database.isShared() ? LONGEST_SHARED_REST : LONGEST_REST).toNanos());
        // The writer holds a snapshot, which a replica that is no longer ready wants back.
        while (left > 0
                && !stopped
                && source.isReady()
                && !wanted.tryAcquire(Math.min(left, REST_SLICE_NANOS), TimeUnit.NANOSECONDS)) {
            left -= REST_SLICE_NANOS;
        }
    }

    /** Whether the last advance failed. */
    public boolean isFailing() {
        return failure != null;
    }

    /** How long ago the tables were last known to have every write of the replica. */
    public Duration lag() {
        return Duration.ofNanos(System.nanoTime() - currentAtNanos);
    }

    /** The rows of content that this replica has inserted, updated and deleted. */
    public long rowsWritten() {
        return rowsWritten.get();
    }

    /** Evaluates a query in SQL, once the tables have every write that the snapshot has. */
    public Evaluator evaluator(CollectionInfo collection, Snapshot snapshot, QueryRequest request) {
        requireMirrored(collection, ", or leave \"engine\" out.");
        return new SqlEvaluator(this, collection, snapshot, request);
    }

    /** For callers' own SQL, and their views. */
    public Statements statements(CollectionInfo collection, Snapshot snapshot) {
        requireMirrored(collection, ".");
        return new Statements(this, database.dialect(), collection, snapshot);
    }

    private static void requireMirrored(CollectionInfo collection, String otherwise) {
        if (!collection.settings().relationalMirror()) {
            throw ErrorCode.NOT_MIRRORED.error("The collection \"" + collection.name()
                    + "\" has no relational mirror. PUT {\"relationalMirror\": true} to it" + otherwise);
        }
    }

    /** Makes an advance that is under way end soon. */
    public void stop() {
        stopped = true;
        wanted.release();
    }

    /** Only once no advance is under way. */
    @Override
    public void close() {
        writer.close();
        canceller.shutdownNow();
        shredders.shutdownNow();
        database.close();
    }

    /** A transaction in which the tables have every write to the collection that the snapshot has. */
    Session readAfter(MirrorDatabase.Use use, Snapshot snapshot, CollectionInfo collection) {
        Token at = Progress.tokenOf(snapshot, source.partitions(collection), 0);
        long deadline = System.nanoTime() + options.patience().toNanos();
        while (true) {
            Guard.check();
            int phase = commits.getPhase();
            String failed = failure;
            Optional<Session> session = database.readIf(
                    use,
                    tables -> Progress.read(tables, collection.id())
                            .filter(progress -> progress.covers(snapshot, at, collection.id()))
                            .isPresent());
            if (session.isPresent()) {
                return session.get();
            } else if (failed != null) {
                throw unavailable(failed);
            } else if (System.nanoTime() - deadline > 0) {
                throw ErrorCode.UNAVAILABLE.error("The relational mirror is still catching up with the collection."
                        + " Try again later, or leave \"engine\" out.");
            }
            wanted.release();
            awaitCommit(phase);
        }
    }

    /** Until the future is cancelled, stops the session's statements whenever the condition holds. */
    Future<?> cancelWhen(BooleanSupplier condition, Session session) {
        return canceller.scheduleWithFixedDelay(
                () -> {
                    if (condition.getAsBoolean()) {
                        session.cancel();
                    }
                },
                WATCH_MS,
                WATCH_MS,
                TimeUnit.MILLISECONDS);
    }

    private void awaitCommit(int phase) {
        try {
            commits.awaitAdvanceInterruptibly(phase, LOOK_AGAIN_MS, TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            LOG.trace("No commit here. Another replica's is noticed only by looking again");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw ErrorCode.UNAVAILABLE.error("The server is stopping.");
        }
    }

    /** A failure that is the database's own, as a caller is to see it. */
    SapwoodException unavailable(DatabaseException failure) {
        database.noteFailure(failure);
        wanted.release();
        return unavailable(failure.getMessage());
    }

    private static SapwoodException unavailable(@Nullable String reason) {
        return ErrorCode.UNAVAILABLE.error(
                "The mirror's database cannot be used now. The native engine still answers. " + reason);
    }

    private void committed(long rows) {
        rowsWritten.addAndGet(rows);
        commits.arrive();
    }

    private void checkRunning() {
        if (stopped) {
            throw new Stopping();
        }
    }
}
