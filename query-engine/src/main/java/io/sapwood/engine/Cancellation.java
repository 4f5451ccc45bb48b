package io.sapwood.engine;

import io.sapwood.model.error.ErrorCode;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Ends a query early, from any thread. The query fails with {@code query-cancelled}. */
public final class Cancellation {
    private final @Nullable Long deadlineNanos;
    private volatile boolean cancelled;
    private volatile @Nullable Duration timeout;

    public Cancellation() {
        deadlineNanos = null;
    }

    /** One that also cancels itself after a time. */
    public Cancellation(Duration after) {
        deadlineNanos = System.nanoTime() + after.toNanos();
    }

    /** Gives the work a time limit of its caller's, which counts if it is below the engine's. */
    public Cancellation limitedTo(Duration callers) {
        timeout = callers;
        return this;
    }

    /** The time limit that holds, given the engine's. */
    public Duration timeout(Duration engines) {
        Duration callers = timeout;
        return callers != null && callers.compareTo(engines) < 0 ? callers : engines;
    }

    public void cancel() {
        cancelled = true;
    }

    /** Throws if the work is to end. */
    public void check() {
        if (isCancelled()) {
            throw ErrorCode.QUERY_CANCELLED.error("The request was cancelled.");
        }
    }

    public boolean isCancelled() {
        return cancelled || (deadlineNanos != null && System.nanoTime() - deadlineNanos > 0);
    }
}
