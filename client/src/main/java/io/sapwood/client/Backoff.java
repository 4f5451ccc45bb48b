package io.sapwood.client;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** The pauses between the attempts at one thing, which grow until a time since the first has run out. For one thread. */
final class Backoff {
    private static final long FIRST_PAUSE_MS = 50;
    private static final long LONGEST_PAUSE_MS = 1_000;

    private final CountDownLatch cancelled;
    private long pauseMs;
    private long sinceNanos;

    Backoff(CountDownLatch cancelled) {
        this.cancelled = cancelled;
    }

    /** Waits, for at least as long as the server has asked, and returns whether to try again. */
    boolean pause(Duration patience, long askedMs) {
        if (pauseMs == 0) {
            sinceNanos = System.nanoTime();
        }
        if (Duration.ofNanos(System.nanoTime() - sinceNanos).compareTo(patience) >= 0) {
            return false;
        }
        pauseMs = Math.min(Math.max(2 * pauseMs, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
        // Clients that lost their server together do not all come back together.
        long spreadMs = ThreadLocalRandom.current().nextLong(pauseMs / 2, pauseMs);
        try {
            return !cancelled.await(Math.max(spreadMs, askedMs), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** After a success, the next failure is the first again. */
    void reset() {
        pauseMs = 0;
    }
}
