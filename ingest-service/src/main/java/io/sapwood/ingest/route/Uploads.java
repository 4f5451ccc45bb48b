package io.sapwood.ingest.route;

import io.sapwood.edge.call.Call;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.write.Inflation;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Cluster;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The threads on which requests may block, to read a body or to wait for Kafka. */
final class Uploads implements AutoCloseable {
    /** Work that ends by sending a write, and so gives a future. */
    interface Task<T> {
        CompletableFuture<T> run() throws IOException;
    }

    /** A {@link Task} that reads a body, from which any Content-Encoding has been taken off. */
    interface BodyTask<T> {
        CompletableFuture<T> run(InputStream body, Inflation inflation) throws IOException;
    }

    private final Limits limits;
    private final ThreadPoolExecutor threads;

    Uploads(Limits limits) {
        this.limits = limits;
        int size = limits.getInt(Limit.UPLOADS);
        AtomicInteger count = new AtomicInteger();
        threads = new ThreadPoolExecutor(
                size,
                size,
                1,
                TimeUnit.MINUTES,
                new LinkedBlockingQueue<>(limits.getInt(Limit.WAITING_UPLOADS)),
                task -> new Thread(task, "sapwood-upload-" + count.incrementAndGet()),
                (task, pool) -> {
                    throw pool.isShutdown()
                            ? ErrorCode.UNAVAILABLE.error("The server is stopping.")
                            : limits.busy(Limit.WAITING_UPLOADS);
                });
        threads.allowCoreThreadTimeOut(true);
    }

    <T> CompletableFuture<T> run(Task<T> task) {
        return CompletableFuture.completedFuture(task).thenComposeAsync(Uploads::attempt, threads);
    }

    /** Call on the request's event loop. */
    <T> CompletableFuture<T> read(Call call, BodyTask<T> task) {
        boolean gzipped = WriteHeaders.isGzipped(call);
        Inflation inflation = new Inflation(limits, new BodyStream(call, limits));
        return run(() -> {
            try (InputStream body = gzipped ? inflation.gunzipped() : inflation.sent()) {
                return task.run(body, inflation);
            }
        });
    }

    /** A body fails unchecked, so an IOException can only come from its decompression. */
    private static <T> CompletableFuture<T> attempt(Task<T> task) {
        try {
            return task.run();
        } catch (IOException e) {
            throw ErrorCode.BAD_REQUEST.error("The Content-Encoding says gzip, but the body is not whole gzip data: "
                    + Objects.requireNonNullElse(e.getMessage(), "it ends early") + ".");
        }
    }

    /** Interrupts the uploads under way, and lets them abandon their loads. */
    @Override
    public void close() {
        threads.shutdownNow();
        try {
            threads.awaitTermination(Cluster.CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
