package io.sapwood.query.route;

import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Workers;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.guard.Guard;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.ErrorCode;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A reply as a blocking stream, which makes its writer wait for a slow client. Nothing is sent until a chunk is full, so a
 * short reply goes out whole, and an early failure can still become an error reply. A longer one takes a seat first, so
 * that other reads run while it waits.
 */
final class ResponseStream extends OutputStream {
    private static final int CHUNK_BYTES = 128 << 10;
    private static final int CHUNKS_IN_FLIGHT = 4;
    private static final long CHECK_INTERVAL_MS = 100;

    private final Call call;
    private final Cancellation cancellation;
    private final Semaphore room = new Semaphore(CHUNKS_IN_FLIGHT);
    private final ByteWriter chunk = new ByteWriter(1 << 10);
    private final Workers workers;
    private Workers.@Nullable Seat seat;

    ResponseStream(Call call, Cancellation cancellation, Workers workers) {
        this.workers = workers;
        this.call = call;
        this.cancellation = cancellation;
    }

    @Override
    public void write(int value) throws IOException {
        sendIfFull();
        chunk.writeByte(value);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; done += CHUNK_BYTES) {
            sendIfFull();
            chunk.writeBytes(bytes, offset + done, Math.min(CHUNK_BYTES, length - done));
        }
    }

    /** Ends the reply as a success. Closing does not, as a failed writer may close its stream too. */
    void finish() {
        call.end(take());
    }

    void leaveSeat() {
        if (seat != null) {
            seat.close();
        }
    }

    private void sendIfFull() throws IOException {
        if (chunk.size() < CHUNK_BYTES) {
            return;
        }
        awaitRoom();
        call.write(take()).onComplete(sent -> room.release());
    }

    private void awaitRoom() throws IOException {
        seat = seat == null ? workers.takeSeat() : seat;
        if (seat == null) {
            throw ErrorCode.TOO_MANY_REQUESTS.error("The server is sending " + Reads.MAX_LONG_REPLIES
                    + " long replies, which is its limit. Try again shortly, or ask for a smaller page.");
        }
        try {
            if (room.tryAcquire() || seat.sitOut(this::clientTakesMore)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        call.abort();
        throw new IOException("The client has left or stopped reading");
    }

    private boolean clientTakesMore() throws InterruptedException {
        for (long waitedMs = 0;
                waitedMs < Reads.CLIENT_PATIENCE.toMillis() && !cancellation.isCancelled();
                waitedMs += CHECK_INTERVAL_MS) {
            if (room.tryAcquire(CHECK_INTERVAL_MS, TimeUnit.MILLISECONDS)) {
                return true;
            }
            // The query may have been stopped for the memory that it holds.
            Guard.check();
        }
        return false;
    }

    private Buffer take() {
        Buffer taken = Buffer.buffer(chunk.size()).appendBytes(chunk.array(), 0, chunk.size());
        chunk.clear();
        return taken;
    }
}
