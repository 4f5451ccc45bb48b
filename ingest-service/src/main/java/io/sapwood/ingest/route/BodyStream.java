package io.sapwood.ingest.route;

import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Workers;
import io.sapwood.ingest.gateway.Gateway;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.write.BlockInputStream;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A request's body as a blocking stream. The event loop fills it and one other thread reads it. The client is made to
 * wait while the reader is behind, and is asked for the body only when the reader first wants it. Once the client has
 * kept the reader waiting for long, the reader takes a seat, and lets other uploads run during its waits.
 */
final class BodyStream extends BlockInputStream implements Call.Receiver {
    private static final int MAX_BUFFERED_BYTES = 512 << 10;
    private static final long SLOW_AFTER_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Call call;
    private final Limits limits;
    private final Deque<Buffer> buffers = new ArrayDeque<>();
    private int bufferedBytes;
    private int readInFirst;
    private boolean paused = true;
    private boolean ended;
    private boolean cutOff;

    // These are the reader's alone.
    private final Workers workers;
    private long waitedNanos;
    private Workers.@Nullable Seat seat;

    /** Call on the request's event loop, before any of the body has been taken. */
    BodyStream(Call call, Limits limits, Workers workers) {
        this.workers = workers;
        this.call = call;
        this.limits = limits;
        call.receive(this);
    }

    @Override
    public int read(byte[] target, int offset, int length) {
        if (length == 0) {
            return 0;
        }
        try {
            if (!hasInput(0)) {
                awaitInput();
            }
        } catch (InterruptedException e) {
            throw Gateway.interrupted();
        }
        return take(target, offset, length);
    }

    void leaveSeat() {
        if (seat != null) {
            seat.close();
        }
    }

    static SapwoodException cutOff(Limits limits) {
        return ErrorCode.BAD_REQUEST.error(
                "The upload was cut off, or passed " + limits.describe(Limit.IDLE_MILLIS) + ".");
    }

    private synchronized int take(byte[] target, int offset, int length) {
        if (cutOff) {
            throw cutOff(limits);
        }
        Buffer first = buffers.peek();
        if (first == null) {
            return -1;
        }
        int count = Math.min(length, first.length() - readInFirst);
        first.getBytes(readInFirst, readInFirst + count, target, offset);
        readInFirst += count;
        bufferedBytes -= count;
        if (readInFirst == first.length()) {
            buffers.remove();
            readInFirst = 0;
        }
        return count;
    }

    private void awaitInput() throws InterruptedException {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(limits.getInt(Limit.IDLE_MILLIS));
        boolean arrived = false;
        while (!arrived) {
            long started = System.nanoTime();
            long leftNanos = deadline - started;
            if (leftNanos <= 0) {
                end(false);
                return;
            }
            if (seat == null && waitedNanos >= SLOW_AFTER_NANOS) {
                seat = workers.takeSeat();
            }
            arrived = seat == null
                    ? hasInput(Math.min(leftNanos, SLOW_AFTER_NANOS))
                    : seat.sitOut(() -> hasInput(leftNanos));
            waitedNanos += System.nanoTime() - started;
        }
    }

    /** Asks for more if there is room, and waits up to so long for something to read or for the end. */
    private synchronized boolean hasInput(long patienceNanos) throws InterruptedException {
        if (paused && bufferedBytes <= MAX_BUFFERED_BYTES / 2) {
            paused = false;
            call.loop().runOnContext(now -> call.resume());
        }
        long leftNanos = patienceNanos;
        while (buffers.isEmpty() && !ended && leftNanos > 0) {
            long started = System.nanoTime();
            TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
            leftNanos -= System.nanoTime() - started;
        }
        return !buffers.isEmpty() || ended;
    }

    @Override
    public void data(Buffer buffer) {
        boolean full;
        synchronized (this) {
            if (buffer.length() > 0) {
                buffers.add(buffer);
                bufferedBytes += buffer.length();
                notifyAll();
            }
            full = bufferedBytes >= MAX_BUFFERED_BYTES;
            paused |= full;
        }
        if (full) {
            call.pause();
        }
    }

    @Override
    public synchronized void end(boolean whole) {
        if (!ended) {
            ended = true;
            cutOff = !whole;
            notifyAll();
        }
    }
}
