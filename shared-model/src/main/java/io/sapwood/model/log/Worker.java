package io.sapwood.model.log;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.errors.WakeupException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that repeats one step until it is closed. After a failure it logs, pauses and goes on. */
public final class Worker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final long FIRST_PAUSE_MS = 250;
    private static final long LONGEST_PAUSE_MS = 4_000;
    private static final long STOP_TIMEOUT_MS = 5_000;

    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread thread;
    private final Runnable wake;

    private Worker(String name, long intervalMs, Runnable step, Runnable wake) {
        this.wake = wake;
        thread = new Thread(() -> repeat(name, intervalMs, step), "sapwood-" + name);
    }

    /** {@code wake} makes a blocked step return, or throw Kafka's {@link WakeupException}. */
    public static Worker start(String name, Runnable step, Runnable wake) {
        return new Worker(name, 0, step, wake).start();
    }

    /** Pauses between its steps, which must be short. */
    public static Worker every(String name, Duration interval, Runnable step) {
        return new Worker(name, interval.toMillis(), step, () -> {}).start();
    }

    private Worker start() {
        thread.start();
        return this;
    }

    private void repeat(String name, long intervalMs, Runnable step) {
        long pauseMs = 0;
        try {
            while (!closed.await(Math.max(pauseMs, intervalMs), TimeUnit.MILLISECONDS)) {
                try {
                    step.run();
                    pauseMs = 0;
                } catch (WakeupException e) {
                    pauseMs = 0;
                } catch (RuntimeException | VirtualMachineError e) {
                    pauseMs = Math.min(Math.max(2 * pauseMs, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
                    LOG.warn("{} failed, and tries again in {} ms", name, pauseMs, e);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Starts no further step. */
    public void stop() {
        closed.countDown();
        wake.run();
    }

    /** Waits for the step under way, and interrupts it if Kafka keeps it waiting. */
    @Override
    public void close() {
        stop();
        try {
            thread.join(STOP_TIMEOUT_MS);
            thread.interrupt();
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
