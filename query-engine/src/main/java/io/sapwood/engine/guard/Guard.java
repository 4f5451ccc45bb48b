package io.sapwood.engine.guard;

import static java.util.Objects.requireNonNull;

import com.sun.management.ThreadMXBean;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Whether one query may go on. Saxon ignores interrupts, so everything that loops calls {@link #check}, which finds the
 * guard by the current thread. The build puts that call into Saxon's own loops.
 */
public final class Guard implements AutoCloseable {
    /** Saxon recurses over queries and over constructed trees. A stack costs only what is touched of it. */
    private static final long STACK_BYTES = 32 << 20;

    /** How many open guards are stopped, and how many have an account of the heap. With none, a check is a single read. */
    private static final AtomicInteger ALERTS = new AtomicInteger();

    private static final AtomicInteger STOPPED = new AtomicInteger();

    /** Besides classes' initialisers, these fill tables that all queries share, and so are never left half way. */
    private static final Set<String> INDIVISIBLE = Set.of(
            "net.sf.saxon.functions.registry.BuiltInFunctionSet$Entry.ensurePopulated",
            "net.sf.saxon.regex.charclass.Categories.getCategory",
            "net.sf.saxon.serialize.charcode.JavaCharacterSet.makeCharSet",
            "net.sf.saxon.type.NumericType.getInstance",
            "org.apache.xerces.impl.xpath.regex.ParserForXMLSchema.getRange",
            "org.apache.xerces.impl.xpath.regex.RangeToken.createMap",
            "org.apache.xerces.impl.xpath.regex.Token.getRange");

    private static final ThreadMXBean THREADS = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    private static final ThreadLocal<@Nullable Guard> CURRENT = new ThreadLocal<>();
    private static final long NOT_PAUSED = Long.MIN_VALUE;

    private final Watchdog watchdog;
    private final Duration timeout;
    private final BooleanSupplier cancelled;
    private final long threadId = Thread.currentThread().getId();
    private final long allocatedBefore = THREADS.getThreadAllocatedBytes(threadId);
    private final @Nullable Guard outer = CURRENT.get();
    private volatile long startedNanos = System.nanoTime();
    private volatile long pausedNanos = NOT_PAUSED;
    private volatile @Nullable SapwoodException reason;
    private volatile boolean heavy;
    private boolean closed;

    /** What inherited tasks have allocated on other threads. */
    private final AtomicLong allocatedByTasks = new AtomicLong();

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
        if (ALERTS.get() != 0) {
            attend();
        }
    }

    private static void attend() {
        if (STOPPED.get() == 0 && Heap.SHARED.hasReserve()) {
            return;
        }
        Guard guard = CURRENT.get();
        if (guard == null) {
            return;
        }
        if (guard.heavy && !Heap.SHARED.hasReserve()) {
            Heap.SHARED.renewReserve(guard);
        }
        SapwoodException why = guard.reason;
        if (why != null && StackWalker.getInstance().walk(frames -> frames.noneMatch(Guard::isIndivisible))) {
            throw new Stopped(why);
        }
    }

    private static boolean isIndivisible(StackWalker.StackFrame frame) {
        return frame.getMethodName().equals("<clinit>")
                || INDIVISIBLE.contains(frame.getClassName() + "." + frame.getMethodName());
    }

    static @Nullable Guard current() {
        return CURRENT.get();
    }

    /** For work that cannot check by itself, to ask from another thread whether the current thread's query is to end. */
    public static BooleanSupplier stopping() {
        return requireNonNull(CURRENT.get())::isStopped;
    }

    /** Makes a task answer to the current thread's guard, on whichever thread it runs. Closing the guard waits for it. */
    public static <T> Callable<T> inherit(Callable<T> task) {
        Guard guard = requireNonNull(CURRENT.get());
        return () -> {
            Guard before = CURRENT.get();
            long allocated = THREADS.getCurrentThreadAllocatedBytes();
            guard.beginTask();
            try {
                CURRENT.set(guard);
                return task.call();
            } finally {
                if (Thread.currentThread().getId() != guard.threadId) {
                    guard.allocatedByTasks.addAndGet(THREADS.getCurrentThreadAllocatedBytes() - allocated);
                }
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

    /** Starts the clock anew. */
    public synchronized void restart() {
        startedNanos = System.nanoTime();
        pausedNanos = NOT_PAUSED;
    }

    /** To be called on the thread that the guard was opened on. */
    @Override
    public void close() {
        end();
        if (heavy) {
            Heap.SHARED.forget(this);
            ALERTS.decrementAndGet();
        }
    }

    private synchronized void end() {
        if (tasks > 0) {
            stop(ErrorCode.QUERY_CANCELLED.error("The query has ended."));
            awaitTasks();
        }
        closed = true;
        CURRENT.set(outer);
        watchdog.forget(this);
        if (reason != null) {
            STOPPED.decrementAndGet();
            ALERTS.decrementAndGet();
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
        return THREADS.getThreadAllocatedBytes(threadId) - allocatedBefore + allocatedByTasks.get();
    }

    /** Notes that the query has an account of the heap. False if it has ended. */
    synchronized boolean markHeavy() {
        if (!closed && !heavy) {
            heavy = true;
            ALERTS.incrementAndGet();
        }
        return !closed;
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
            ALERTS.incrementAndGet();
        }
    }
}
