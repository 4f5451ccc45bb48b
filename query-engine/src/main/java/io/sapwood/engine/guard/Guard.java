package io.sapwood.engine.guard;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Whether one query may go on. Saxon ignores interrupts, so everything that loops calls {@link #check}, which finds the
 * guard by the current thread: Saxon passes no context to its trees, its regular expressions or its compiler.
 */
public final class Guard implements AutoCloseable {
    /** The most that a query should allocate in one piece. Limits on strings, sequences and trees derive from it. */
    public static final long MAX_ALLOCATION_BYTES =
            Math.min(Runtime.getRuntime().maxMemory() / 32, 1 << 29);

    /** Saxon recurses over queries and over constructed trees. A stack costs only what is touched of it. */
    private static final long STACK_BYTES = 32 << 20;

    /** How many open guards are stopped. While there is none, a check is a single read. */
    private static final AtomicInteger STOPPED = new AtomicInteger();

    private static final ThreadLocal<@Nullable Guard> CURRENT = new ThreadLocal<>();
    private static final long NOT_PAUSED = Long.MIN_VALUE;

    private final Watchdog watchdog;
    private final Duration timeout;
    private final BooleanSupplier cancelled;
    private final long threadId = Thread.currentThread().getId();
    private final long allocatedBefore = HeapGauge.allocatedBytes(threadId);
    private final @Nullable Guard outer = CURRENT.get();
    private volatile long startedNanos = System.nanoTime();
    private volatile long pausedNanos = NOT_PAUSED;
    private volatile @Nullable SapwoodException reason;
    private boolean closed;

    /** The number of inherited tasks that are running. */
    private int tasks;

    Guard(Watchdog watchdog, Duration timeout, BooleanSupplier cancelled) {
        this.watchdog = watchdog;
        this.timeout = timeout;
        this.cancelled = cancelled;
    }

    /** Makes threads that are fit to evaluate queries. */
    public static ThreadFactory threads(String namePrefix) {
        AtomicInteger count = new AtomicInteger();
        return task -> new Thread(null, task, namePrefix + count.incrementAndGet(), STACK_BYTES);
    }

    /** Throws {@link Stopped} if the query that this thread works for is to end. */
    public static void check() {
        if (STOPPED.get() != 0) {
            Guard guard = CURRENT.get();
            SapwoodException why = guard == null ? null : guard.reason;
            if (why != null) {
                throw new Stopped(why);
            }
        }
    }

    /** For work that cannot check by itself, to ask from another thread whether the current thread's query is to end. */
    public static BooleanSupplier stopping() {
        return requireNonNull(CURRENT.get())::isStopped;
    }

    /** Refuses a string so large that merely allocating it could exhaust the heap. */
    public static void checkString(long length) {
        if (length > MAX_ALLOCATION_BYTES) {
            throw new Stopped(ErrorCode.QUERY_TOO_LARGE.error("The query makes a string of more than "
                    + MAX_ALLOCATION_BYTES + " characters. Return it in parts, or give the server more memory."));
        }
    }

    /** Makes a task answer to the current thread's guard, on whichever thread it runs. Closing the guard waits for it. */
    public static <T> Callable<T> inherit(Callable<T> task) {
        Guard guard = requireNonNull(CURRENT.get());
        return () -> {
            Guard before = CURRENT.get();
            guard.beginTask();
            try {
                CURRENT.set(guard);
                return task.call();
            } finally {
                guard.endTask();
                CURRENT.set(before);
            }
        };
    }

    /** Stops the clock, for as long as the query waits for its reader. */
    public void pause() {
        pausedNanos = System.nanoTime();
    }

    public synchronized void resume() {
        startedNanos += System.nanoTime() - pausedNanos;
        pausedNanos = NOT_PAUSED;
    }

    /** To be called on the thread that the guard was opened on. */
    @Override
    public synchronized void close() {
        if (tasks > 0) {
            stop(ErrorCode.QUERY_CANCELLED.error("The query has ended."));
            awaitTasks();
        }
        closed = true;
        CURRENT.set(outer);
        watchdog.forget(this);
        if (reason != null) {
            STOPPED.decrementAndGet();
        }
    }

    void enter() {
        CURRENT.set(this);
        inspect();
    }

    void inspect() {
        if (cancelled.getAsBoolean()) {
            stop(ErrorCode.QUERY_CANCELLED.error("The query was cancelled."));
        } else if (pausedNanos == NOT_PAUSED && System.nanoTime() - startedNanos > timeout.toNanos()) {
            String limit = timeout.toMillis() % 1000 == 0 ? timeout.toSeconds() + " s" : timeout.toMillis() + " ms";
            stop(ErrorCode.QUERY_TIMEOUT.error("The query was stopped at its time limit of " + limit + "."));
        }
    }

    boolean isStopped() {
        return reason != null;
    }

    long allocatedBytes() {
        return HeapGauge.allocatedBytes(threadId) - allocatedBefore;
    }

    private synchronized void beginTask() {
        if (closed) {
            throw new IllegalStateException("The query has ended");
        }
        tasks++;
    }

    private synchronized void endTask() {
        tasks--;
        notifyAll();
    }

    /** The tasks read the query's snapshot, which must not be closed under them, so an interrupt cannot end the wait. */
    private synchronized void awaitTasks() {
        boolean interrupted = false;
        while (tasks > 0) {
            try {
                wait();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    synchronized void stop(SapwoodException why) {
        if (reason == null && !closed) {
            reason = why;
            STOPPED.incrementAndGet();
        }
    }
}
