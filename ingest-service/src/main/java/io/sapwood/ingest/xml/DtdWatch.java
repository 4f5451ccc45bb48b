package io.sapwood.ingest.xml;

import com.ctc.wstx.api.ReaderConfig;
import com.sun.management.ThreadMXBean;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import java.lang.management.ManagementFactory;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Stops a DTD that blows up while it is being read.
 *
 * <p>Woodstox expands parameter entities and attribute defaults with no bound on their size and no callback. So a
 * timer watches what the reading thread allocates and computes, and past a limit withdraws its leave to expand.
 */
final class DtdWatch implements AutoCloseable {
    private static final long PERIOD_MS = 5;
    private static final ThreadMXBean THREADS = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    private static final ScheduledExecutorService TIMER = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "sapwood-dtd-watch");
        thread.setDaemon(true);
        return thread;
    });

    private final ReaderConfig config;
    private final Limits limits;
    private final long thread = Thread.currentThread().getId();
    private final long startBytes = THREADS.getThreadAllocatedBytes(thread);
    private final long startNanos = THREADS.getThreadCpuTime(thread);
    private final Future<?> ticks;
    private @Nullable Limit passed;
    private boolean closed;

    /** Watches the calling thread. */
    DtdWatch(ReaderConfig config, Limits limits) {
        this.config = config;
        this.limits = limits;
        ticks = TIMER.scheduleWithFixedDelay(this::look, PERIOD_MS, PERIOD_MS, TimeUnit.MILLISECONDS);
    }

    /** Refuses the DTD if it has been stopped. */
    synchronized void check() {
        if (passed != null) {
            throw limits.exceeded(passed);
        }
    }

    private synchronized void look() {
        if (closed || passed != null) {
            return;
        }
        long millis = TimeUnit.NANOSECONDS.toMillis(THREADS.getThreadCpuTime(thread) - startNanos);
        if (THREADS.getThreadAllocatedBytes(thread) - startBytes > limits.get(Limit.DTD_MEMORY_BYTES)) {
            passed = Limit.DTD_MEMORY_BYTES;
        } else if (millis > limits.get(Limit.DTD_MILLIS)) {
            passed = Limit.DTD_MILLIS;
        }
        if (passed != null) {
            config.setMaxEntityCount(0);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        ticks.cancel(false);
    }
}
