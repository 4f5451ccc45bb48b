package io.sapwood.edge.call;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Gathers a request's body on its event loop, in bounded memory and time. */
final class WholeBody implements Call.Receiver {
    /** The start of a body is not counted, so that unfinished large ones cannot keep small ones out. */
    private static final int FREE_BYTES = 64 << 10;

    private static final long MAX_TOTAL_BYTES = Runtime.getRuntime().maxMemory() / 16;
    private static final AtomicLong TOTAL_BYTES = new AtomicLong();

    final CompletableFuture<byte[]> whole = new CompletableFuture<>();

    private final Vertx vertx;
    private final int maxBytes;
    private final Duration patience;
    private Buffer body = Buffer.buffer();
    private int countedBytes;
    private long heardNanos = System.nanoTime();
    private long timer;

    WholeBody(Vertx vertx, int maxBytes, Duration patience) {
        this.vertx = vertx;
        this.maxBytes = maxBytes;
        this.patience = patience;
        timer = vertx.setTimer(Math.max(patience.toMillis(), 1), id -> checkSilence());
    }

    @Override
    public void data(Buffer data) {
        if (whole.isDone()) {
            return;
        }
        heardNanos = System.nanoTime();
        int length = body.length() + data.length();
        int more = Math.max(length - FREE_BYTES, 0) - countedBytes;
        countedBytes += more;
        boolean crowded = more > 0 && TOTAL_BYTES.addAndGet(more) > MAX_TOTAL_BYTES;
        if (length > maxBytes) {
            refuse(ErrorCode.LIMIT_EXCEEDED.error("This request may be up to " + maxBytes + " bytes long."));
        } else if (crowded) {
            refuse(ErrorCode.TOO_MANY_REQUESTS.error("The requests that are still arriving are over their limit of "
                    + MAX_TOTAL_BYTES + " bytes. Try again shortly."));
        } else {
            body.appendBuffer(data);
        }
    }

    @Override
    public void end(boolean complete) {
        if (complete) {
            whole.complete(release().getBytes());
        } else {
            refuse(ErrorCode.BAD_REQUEST.error("The request was cut off."));
        }
    }

    private void checkSilence() {
        long leftMs = patience.minusNanos(System.nanoTime() - heardNanos).toMillis();
        if (leftMs > 0) {
            timer = vertx.setTimer(leftMs, id -> checkSilence());
        } else {
            refuse(ErrorCode.BAD_REQUEST.error("The request's body fell silent for " + patience.toMillis() + " ms."));
        }
    }

    private void refuse(SapwoodException why) {
        release();
        whole.completeExceptionally(why);
    }

    private Buffer release() {
        vertx.cancelTimer(timer);
        if (countedBytes > 0) {
            TOTAL_BYTES.addAndGet(-countedBytes);
            countedBytes = 0;
        }
        Buffer gathered = body;
        body = Buffer.buffer(0);
        return gathered;
    }
}
