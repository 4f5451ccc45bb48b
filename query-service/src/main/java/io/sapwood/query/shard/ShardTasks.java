package io.sapwood.query.shard;

import io.sapwood.edge.call.Workers;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.peer.ReadRequest;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.store.Snapshot;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.union.KeyPage;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;

/**
 * Runs what the readers of leases ask for. It has threads of its own, which never wait for a peer. So two replicas whose reads all
 * wait for each other still get their answers.
 */
final class ShardTasks implements AutoCloseable {
    private static final int MAX_WAITING = 10_000;

    private final Catalog catalog;
    private final Function<ShardWork.Kind, ShardWork.Handler> handlers;
    private final Workers tasks;
    private final Workers pages;

    private interface Job<T> {
        T run(Snapshot snapshot) throws IOException;
    }

    ShardTasks(Catalog catalog, Function<ShardWork.Kind, ShardWork.Handler> handlers, int threads) {
        this.catalog = catalog;
        this.handlers = handlers;
        tasks = new Workers(threads, 0, MAX_WAITING, QueryEngine.threads("sapwood-shard-"));
        pages = new Workers(threads, 0, MAX_WAITING, task -> new Thread(task, "sapwood-page"));
    }

    CompletableFuture<byte[]> run(
            ShardWork.Kind kind, long collection, byte[] task, Snapshot snapshot, Cancellation cancellation) {
        return submit(tasks, snapshot, held -> {
            CollectionInfo info = catalog.byId(collection)
                    .orElseThrow(() -> ErrorCode.COLLECTION_NOT_FOUND.error("The collection has been dropped."));
            return handlers.apply(kind).answer(task, info, held.collection(collection), cancellation);
        });
    }

    CompletableFuture<KeyPage> read(ReadRequest.Page page, Snapshot snapshot) {
        return submit(
                pages,
                snapshot,
                held -> KeyPage.read(
                        held.view(),
                        Family.valueOf(page.getFamily()),
                        page.getFrom().toByteArray(),
                        page.getTo().toByteArray(),
                        page.getBytes()));
    }

    private <T> CompletableFuture<T> submit(Workers workers, Snapshot snapshot, Job<T> job) {
        Snapshot held = snapshot.share();
        CompletableFuture<T> result = new CompletableFuture<>();
        try {
            workers.execute(() -> {
                try (held) {
                    result.complete(job.run(held));
                } catch (IOException | RuntimeException | Error e) {
                    result.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException e) {
            held.close();
            result.completeExceptionally(
                    ErrorCode.TOO_MANY_REQUESTS.error("Too many reads are waiting. Try again shortly."));
        }
        return result;
    }

    /** Only after the stores have been closed: a task that was dropped here would never give its snapshot back. */
    @Override
    public void close() {
        tasks.stop(Duration.ZERO);
        pages.stop(Duration.ZERO);
    }
}
