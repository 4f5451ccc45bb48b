package io.sapwood.benchmarks.peer;

import io.sapwood.benchmarks.Timer;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Threads that insert until they are stopped, each on a connection of its own. */
final class Writers implements AutoCloseable {
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<CompletableFuture<?>> running = new ArrayList<>();
    private final Queue<Double> latencies = new ConcurrentLinkedQueue<>();
    private final AtomicLong begun = new AtomicLong();
    private final long startNanos = System.nanoTime();
    private volatile boolean stopped;
    private long windowNanos = startNanos;

    /** Starts writers that together keep to a rate, catching up after a delay; an infinite rate lets them run free. */
    Writers(MeasuredServer database, Inserts inserts, int count, double perSecond) {
        for (int i = 0; i < count; i++) {
            running.add(CompletableFuture.runAsync(() -> write(database, inserts, perSecond), threads));
        }
    }

    /** The rate of writers that run free, over half as long as they have warmed up. */
    static double perSecond(MeasuredServer database, Inserts inserts, int count, Duration warmUp) throws IOException {
        try (Writers writers = new Writers(database, inserts, count, Double.POSITIVE_INFINITY)) {
            writers.runFor(warmUp);
            writers.beginWindow();
            writers.runFor(warmUp.dividedBy(2));
            return writers.perSecond();
        }
    }

    /** Forgets the inserts answered so far. */
    void beginWindow() {
        latencies.clear();
        windowNanos = System.nanoTime();
    }

    /** The inserts answered in the window, for each second of it. */
    double perSecond() {
        return latencies.size() * 1e9 / (System.nanoTime() - windowNanos);
    }

    /** How long each insert answered in the window took. */
    List<Double> latencyMillis() {
        return List.copyOf(latencies);
    }

    /** Lets the writers work for a while. */
    void runFor(Duration duration) throws IOException {
        try {
            Thread.sleep(duration.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    /** Waits for the inserts under way, and throws if any has failed. */
    void stop() throws IOException {
        stopped = true;
        threads.shutdown();
        try {
            running.forEach(CompletableFuture::join);
        } catch (CompletionException e) {
            throw new IOException("A writer failed: " + e.getCause(), e);
        }
    }

    @Override
    public void close() throws IOException {
        stop();
    }

    private void write(MeasuredServer database, Inserts inserts, double perSecond) {
        try (MeasuredServer.Session session = database.connect()) {
            while (!stopped) {
                long due = startNanos + (long) (begun.getAndIncrement() * 1e9 / perSecond);
                LockSupport.parkNanos(due - System.nanoTime());
                latencies.add(Timer.millisOf(() -> inserts.insert(session)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
