package io.sapwood.query.route;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Remembers which kinds of read have been so quick that handing them to another thread would be much of their time. It is a
 * guess, in a fixed table where one kind may push another out. Safe for any thread.
 */
final class QuickQueries {
    static final Duration QUICK = Duration.ofNanos(500_000);

    /** The quick runs in a row that earn trust, and those that it takes to earn it back. */
    static final int RUNS_TO_TRUST = 4;

    static final int RUNS_TO_FORGIVE = 256;

    private static final int SLOTS = 1 << 12;

    /** A kind's hash, and below it the quick runs that it still owes. */
    private final AtomicLongArray slots = new AtomicLongArray(SLOTS);

    QuickQueries() {
        for (int slot = 0; slot < SLOTS; slot++) {
            slots.set(slot, RUNS_TO_TRUST);
        }
    }

    boolean isQuick(Object kind) {
        return owed(kind.hashCode()) == 0;
    }

    void took(Object kind, Duration time) {
        int hash = kind.hashCode();
        int owed = owed(hash);
        int next = time.compareTo(QUICK) <= 0 ? Math.max(owed - 1, 0) : Math.max(owed, RUNS_TO_TRUST);
        if (next != owed) {
            setOwed(hash, next);
        }
    }

    /** Says that a read which was taken for quick had to be given up. */
    void overran(Object kind) {
        setOwed(kind.hashCode(), RUNS_TO_FORGIVE);
    }

    private int owed(int hash) {
        long entry = slots.get(hash & (SLOTS - 1));
        return (int) (entry >> Integer.SIZE) == hash ? (int) entry : RUNS_TO_TRUST;
    }

    private void setOwed(int hash, int runs) {
        slots.set(hash & (SLOTS - 1), (long) hash << Integer.SIZE | runs);
    }
}
