package io.sapwood.ingest.route;

import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Workers;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.write.Inflation;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Cluster;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The threads on which requests may block. Those that read a body as it comes are apart from those that wait only for Kafka,
 * and a short body is gathered before it gets a thread. So no client can hold up a small write.
 */
final class UploadThreads implements AutoCloseable {
    /** Work that ends by sending a write, and so gives a future. */
    interface Task<T> {
        CompletableFuture<T> run() throws IOException;
    }

    /** A {@link Task} that reads a body, from which any Content-Encoding has been taken off. */
    interface BodyTask<T> {
        CompletableFuture<T> run(InputStream body, Inflation inflation) throws IOException;
    }

    private static final int SHORT_BODY_BYTES = 64 << 10;

    private final Limits limits;
    private final Workers writers;
    private final Workers readers;

    UploadThreads(Limits limits) {
        this.limits = limits;
        int turns = limits.getInt(Limit.UPLOADS);
        int waiting = limits.getInt(Limit.WAITING_UPLOADS);
        AtomicInteger count = new AtomicInteger();
        ThreadFactory threads = task -> new Thread(task, "sapwood-upload-" + count.incrementAndGet());
        writers = new Workers(turns, 0, waiting, threads);
        readers = new Workers(turns, limits.getInt(Limit.SLOW_UPLOADS), waiting, threads);
    }

    <T> CompletableFuture<T> run(Task<T> task) {
        return run(writers, task);
    }

    /** Call on the request's event loop. */
    <T> CompletableFuture<T> read(Call call, BodyTask<T> task) {
        boolean gzipped = WriteHeaders.isGzipped(call);
        if (isShort(call)) {
            return shortBody(call)
                    .thenCompose(bytes -> run(() -> read(new ByteArrayInputStream(bytes), gzipped, task)));
        }
        BodyStream sent = new BodyStream(call, limits, readers);
        return run(readers, () -> {
            try {
                return read(sent, gzipped, task);
            } finally {
                sent.leaveSeat();
            }
        });
    }

    /** Gathers a body whose declared length is short, without a thread. Call on the request's event loop. */
    CompletableFuture<byte[]> shortBody(Call call) {
        return call.wholeBody(SHORT_BODY_BYTES, Duration.ofMillis(limits.get(Limit.IDLE_MILLIS)))
                .exceptionallyCompose(failure -> CompletableFuture.failedFuture(BodyStream.cutOff(limits)));
    }

    private static boolean isShort(Call call) {
        return call.declaredLength() >= 0 && call.declaredLength() <= SHORT_BODY_BYTES;
    }

    private <T> CompletableFuture<T> read(InputStream sent, boolean gzipped, BodyTask<T> task) throws IOException {
        Inflation inflation = new Inflation(limits, sent);
        try (InputStream body = gzipped ? inflation.gunzipped() : inflation.sent()) {
            return task.run(body, inflation);
        }
    }

    private <T> CompletableFuture<T> run(Workers workers, Task<T> task) {
        return CompletableFuture.completedFuture(task)
                .thenComposeAsync(UploadThreads::attempt, work -> admit(workers, work));
    }

    private void admit(Workers workers, Runnable work) {
        try {
            workers.execute(work);
        } catch (RejectedExecutionException e) {
            throw workers.isStopped()
                    ? ErrorCode.UNAVAILABLE.error("The server is stopping.")
                    : limits.busy(Limit.WAITING_UPLOADS);
        }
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
        readers.stop(Cluster.CLOSE_TIMEOUT);
        writers.stop(Cluster.CLOSE_TIMEOUT);
    }
}
