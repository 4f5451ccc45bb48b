package io.sapwood.ingest.route;

import io.sapwood.edge.call.Call;
import io.sapwood.ingest.gateway.Gateway;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.write.BlockInputStream;
import io.sapwood.model.error.ErrorCode;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/**
 * A request's body as a blocking stream. The event loop fills it and one other thread reads it. The client is made to
 * wait while the reader is behind, and is asked for the body only when the reader first wants it.
 */
final class BodyStream extends BlockInputStream implements Call.Receiver {
    private static final int MAX_BUFFERED_BYTES = 512 << 10;

    private final Call call;
    private final Limits limits;
    private final Deque<Buffer> buffers = new ArrayDeque<>();
    private int bufferedBytes;
    private int readInFirst;
    private boolean paused = true;
    private boolean ended;
    private boolean cutOff;

    /** Call on the request's event loop, before any of the body has been taken. */
    BodyStream(Call call, Limits limits) {
        this.call = call;
        this.limits = limits;
        call.receive(this);
    }

    @Override
    public synchronized int read(byte[] target, int offset, int length) {
        if (length == 0) {
            return 0;
        }
        if (paused && bufferedBytes <= MAX_BUFFERED_BYTES / 2) {
            resume();
        }
        awaitInput();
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

    private void resume() {
        paused = false;
        call.loop().runOnContext(now -> call.resume());
    }

    private void awaitInput() {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(limits.getInt(Limit.IDLE_MILLIS));
        while (buffers.isEmpty() && !ended) {
            long leftNanos = deadline - System.nanoTime();
            if (leftNanos <= 0) {
                cutOff = true;
                ended = true;
                break;
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
            } catch (InterruptedException e) {
                throw Gateway.interrupted();
            }
        }
        if (cutOff) {
            throw ErrorCode.BAD_REQUEST.error(
                    "The upload was cut off, or passed " + limits.describe(Limit.IDLE_MILLIS) + ".");
        }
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
