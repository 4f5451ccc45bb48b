package io.sapwood.engine;

/** Ends a query early, from any thread. The query fails with {@code query-cancelled}. */
public final class Cancellation {
    private volatile boolean cancelled;

    public void cancel() {
        cancelled = true;
    }

    public boolean isCancelled() {
        return cancelled;
    }
}
