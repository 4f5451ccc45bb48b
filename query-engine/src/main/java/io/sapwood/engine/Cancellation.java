package io.sapwood.engine;

import io.sapwood.model.error.ErrorCode;

/** Ends a query early, from any thread. The query fails with {@code query-cancelled}. */
public final class Cancellation {
    private volatile boolean cancelled;

    public void cancel() {
        cancelled = true;
    }

    /** Throws if the work is to end. */
    public void check() {
        if (cancelled) {
            throw ErrorCode.QUERY_CANCELLED.error("The request was cancelled.");
        }
    }

    public boolean isCancelled() {
        return cancelled;
    }
}
