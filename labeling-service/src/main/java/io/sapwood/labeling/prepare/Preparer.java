package io.sapwood.labeling.prepare;

import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.labeling.edit.Allowance;
import io.sapwood.labeling.edit.Editor;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.log.Resources;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Starts the preparations of all partitions of a process. Safe for any thread. */
public final class Preparer implements AutoCloseable {
    /** A larger event is unlikely to be quick. */
    private static final int SMALL_EVENT_BYTES = 16 << 10;

    /** The longest that a wrong guess keeps the partition's other collections waiting, but for a tick of the watchdog. */
    private static final Duration PATIENCE_IN_PLACE = Duration.ofMillis(20);

    final Editor editor;
    final QueryEngine queries;
    final AllShards allShards;

    private final long maxHeapBytes;
    private final ExecutorService threads = Executors.newCachedThreadPool(QueryEngine.threads("sapwood-update-"));

    /**
     * What an update starts from.
     *
     * @param documents with all that the partition has applied or is about to commit
     * @param snapshot that of the documents, which the preparation takes a share of
     */
    public record Start(NodeEvent event, Shards shards, int partition, StoredCollection documents, Snapshot snapshot) {}

    /** @param maxHeapBytes for the blocks that one update writes */
    public Preparer(Editor editor, QueryEngine queries, AllShards allShards, long maxHeapBytes) {
        this.editor = editor;
        this.queries = queries;
        this.allShards = allShards;
        this.maxHeapBytes = maxHeapBytes;
    }

    /**
     * Begins on an event that is an update, a query or a shard's part. A small one is first tried on this thread, which spares
     * two switches between threads.
     */
    public Preparation start(Start start) {
        boolean waitsForNothing = start.event().hasUpdate() || !start.shards().areSpread();
        if (waitsForNothing && start.event().getSerializedSize() <= SMALL_EVENT_BYTES) {
            Preparation tried = start(start, new Cancellation(PATIENCE_IN_PLACE), Runnable::run);
            if (!tried.hasFailed()) {
                return tried;
            }
            // If the fault is the update's own, the second run meets it again.
            tried.close();
        }
        return start(start, new Cancellation(), threads);
    }

    private Preparation start(Start start, Cancellation cancellation, Executor thread) {
        Resources snapshots = new Resources();
        snapshots.add(start.snapshot().share());
        Attempt attempt = new Attempt(this, start, new Allowance(maxHeapBytes, cancellation), snapshots);
        return new Preparation(CompletableFuture.supplyAsync(attempt::run, thread), cancellation, snapshots);
    }

    @Override
    public void close() {
        threads.shutdown();
    }
}
