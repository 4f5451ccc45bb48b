package io.sapwood.labeling.write;

import io.sapwood.labeling.prepare.Preparation;
import io.sapwood.model.wire.NodeEvent;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A node event that has been read, and has yet to take effect. For its partition's thread. */
public final class Pending implements AutoCloseable {
    private final long offset;
    private final NodeEvent event;
    private final long readAtNanos = System.nanoTime();

    /** Of an update, once that has been started. */
    @Nullable
    Preparation preparation;

    public Pending(long offset, NodeEvent event) {
        this.offset = offset;
        this.event = event;
    }

    public long offset() {
        return offset;
    }

    public NodeEvent event() {
        return event;
    }

    public long readAtNanos() {
        return readAtNanos;
    }

    /** Whether another thread is at work on it. */
    public boolean isRunning() {
        return preparation != null && !preparation.isDone();
    }

    /** Waits while it is running, but no longer than this. */
    public void await(Duration patience) {
        if (preparation != null) {
            preparation.await(patience);
        }
    }

    @Override
    public void close() {
        if (preparation != null) {
            preparation.close();
        }
    }
}
