package io.sapwood.engine.guard;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands out guards, and from a thread of its own stops those whose queries must end. Safe for any thread. */
public final class Watchdog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);
    private static final long TICK_MS = 10;

    /** Queries that have allocated less than this together cannot be what fills the heap. Each has an equal share. */
    private static final long LIGHT_BYTES = Heap.MAX_BYTES / 8;

    private static final int LEAST_SHARES = 4;

    /** No ordinary query brings this many new names in one tick. */
    private static final int NAMES_PER_TICK = 20;

    private final Set<Guard> guards = ConcurrentHashMap.newKeySet();
    private final IntSupplier excessNames;
    private final Thread thread = new Thread(this::watch, "sapwood-query-watchdog");

    private int excessSeen;

    /** @param excessNames how far queries have overfilled a table of names that they share */
    public Watchdog(IntSupplier excessNames) {
        this.excessNames = excessNames;
        thread.setDaemon(true);
        thread.start();
    }

    public static SapwoodException outOfMemory() {
        return Heap.exhausted();
    }

    /** Guards the query that the current thread is about to run. */
    public Guard guard(Duration timeout, BooleanSupplier cancelled) {
        Guard guard = new Guard(this, timeout, cancelled);
        guards.add(guard);
        guard.enter();
        return guard;
    }

    /** Stops every query that is still running. */
    @Override
    public void close() {
        thread.interrupt();
        guards.forEach(guard -> guard.stop(ErrorCode.UNAVAILABLE.error("The server is shutting down.")));
    }

    void forget(Guard guard) {
        guards.remove(guard);
    }

    private void watch() {
        try {
            while (true) {
                Thread.sleep(TICK_MS);
                try {
                    inspect();
                } catch (OutOfMemoryError e) {
                    guards.forEach(guard -> guard.stop(outOfMemory()));
                }
            }
        } catch (InterruptedException e) {
            LOG.debug("The query watchdog has stopped");
        }
    }

    private void inspect() {
        Guard heaviest = null;
        long most = 0;
        long share = LIGHT_BYTES / Math.max(guards.size(), LEAST_SHARES);
        for (Guard guard : guards) {
            guard.inspect();
            long bytes = guard.isStopped() ? 0 : guard.allocatedBytes();
            if (bytes > share) {
                Heap.SHARED.inspect(guard);
            }
            if (bytes > most) {
                heaviest = guard;
                most = bytes;
            }
        }
        int excess = excessNames.getAsInt();
        if (heaviest != null && excess > excessSeen + NAMES_PER_TICK) {
            heaviest.stop(ErrorCode.QUERY_TOO_LARGE.error(
                    "The query was stopped because it makes too many distinct namespaces."));
        }
        excessSeen = excess;
    }
}
