package io.sapwood.benchmarks.peer;

import java.io.File;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Watches how large the files of the embedded mirror get: the database, its log and what it spills. */
final class PeakSize implements AutoCloseable {
    private static final long LOOK_MS = 50;

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final AtomicLong peak = new AtomicLong();

    @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer.
    PeakSize(Path folder) {
        timer.scheduleWithFixedDelay(
                () -> peak.accumulateAndGet(
                        bytes(folder.toFile().listFiles((in, name) -> name.startsWith("mirror."))), Math::max),
                0,
                LOOK_MS,
                TimeUnit.MILLISECONDS);
    }

    long bytes() {
        return peak.get();
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }

    private static long bytes(File @Nullable [] files) {
        return files == null
                ? 0
                : Stream.of(files)
                        .mapToLong(file -> file.isDirectory() ? bytes(file.listFiles()) : file.length())
                        .sum();
    }
}
