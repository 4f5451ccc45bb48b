package io.sapwood.ingest.gateway;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import java.util.concurrent.TimeUnit;

/** Bytes that requests take and give back. One request alone may take more than the limit. Safe for any thread. */
public final class Budget {
    private final Limits limits;
    private final Limit limit;
    private long taken;

    public Budget(Limits limits, Limit limit) {
        this.limits = limits;
        this.limit = limit;
    }

    /** Waits for room up to the given time, which may be none, and then refuses with a 429. */
    public synchronized void take(long bytes, long patienceMs) {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(patienceMs);
        while (taken > 0 && taken + bytes > limits.get(limit)) {
            long leftNanos = deadline - System.nanoTime();
            if (leftNanos <= 0) {
                throw limits.busy(limit);
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
            } catch (InterruptedException e) {
                throw Gateway.interrupted();
            }
        }
        taken += bytes;
    }

    public synchronized void giveBack(long bytes) {
        taken -= bytes;
        notifyAll();
    }
}
