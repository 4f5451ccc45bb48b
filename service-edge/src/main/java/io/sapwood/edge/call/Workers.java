package io.sapwood.edge.call;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs blocking tasks, a fixed number at a time, in the order of their coming. A task that has a {@link Seat} gives up its
 * turn while it waits for its client: it keeps its own thread, and another is started for the next task. Safe for any thread.
 */
public final class Workers implements Executor {
    /** In the queue, a task that has sat out and wants to go on. */
    private record Return(Semaphore turn) implements Runnable {
        @Override
        public void run() {
            turn.release();
        }
    }

    /** A wait for a client. */
    public interface Wait {
        /** Whether the client has done what was waited for. */
        boolean run() throws InterruptedException;
    }

    /** The right of one task to sit out. There are only so many, which bounds the threads and their memory. */
    public final class Seat implements AutoCloseable {
        private Seat() {}

        /** Lets other tasks run during the wait, and then waits for a turn. Call on the task's thread. */
        public boolean sitOut(Wait wait) throws InterruptedException {
            passTurn();
            try {
                return wait.run();
            } finally {
                awaitTurn();
            }
        }

        @Override
        public void close() {
            seats.release();
        }
    }

    private final int turns;
    private final int maxWaiting;
    private final Semaphore seats;

    /** It hands work to the thread that ran last, whose stack and caches are warm. */
    private final ExecutorService threads;

    private final Deque<Runnable> waiting = new ArrayDeque<>();
    private int running;
    private boolean stopped;

    public Workers(int turns, int seats, int maxWaiting, ThreadFactory factory) {
        this.turns = turns;
        this.maxWaiting = maxWaiting;
        this.seats = new Semaphore(seats);
        threads = Executors.newCachedThreadPool(factory);
    }

    /** Throws {@link RejectedExecutionException} if too many tasks wait, or after {@link #stop}. */
    @Override
    public void execute(Runnable task) {
        synchronized (this) {
            if (stopped || (running >= turns && waiting.size() >= maxWaiting)) {
                throw new RejectedExecutionException();
            } else if (running >= turns) {
                waiting.add(task);
                return;
            }
            running++;
        }
        threads.execute(() -> work(task));
    }

    /** Null if all are taken. */
    public @Nullable Seat takeSeat() {
        return seats.tryAcquire() ? new Seat() : null;
    }

    public synchronized boolean isStopped() {
        return stopped;
    }

    /** Drops the tasks that have not begun, interrupts the others, and waits up to the given time for them. */
    public void stop(Duration patience) {
        synchronized (this) {
            stopped = true;
            waiting.stream().filter(Return.class::isInstance).forEach(Runnable::run);
            waiting.clear();
        }
        threads.shutdownNow();
        try {
            threads.awaitTermination(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void work(Runnable first) {
        Runnable task = first;
        try {
            for (; task != null; task = next()) {
                task.run();
            }
        } finally {
            if (task != null) {
                passTurn();
            }
        }
    }

    /** Ends a turn. Gives the task that gets it, if that one needs a thread. */
    private synchronized @Nullable Runnable next() {
        Runnable next = waiting.poll();
        if (next == null) {
            running--;
        } else if (next instanceof Return) {
            next.run();
            return null;
        }
        return next;
    }

    private synchronized void passTurn() {
        Runnable next = next();
        if (next != null) {
            threads.execute(() -> work(next));
        }
    }

    private void awaitTurn() {
        Semaphore turn = new Semaphore(0);
        synchronized (this) {
            if (stopped || running < turns) {
                running++;
                return;
            }
            waiting.add(new Return(turn));
        }
        turn.acquireUninterruptibly();
    }
}
