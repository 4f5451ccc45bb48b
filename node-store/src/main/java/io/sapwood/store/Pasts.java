package io.sapwood.store;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import io.sapwood.model.wire.Horizon;
import java.time.Duration;
import java.util.Map;

/** The few points of history that were read last. Each keeps segments from being deleted, so none stays for long. */
final class Pasts implements AutoCloseable {
    private static final int MOST = 4;
    private static final Duration IDLE = Duration.ofMinutes(1);

    /** @param purges those of all its partitions, each of which rewrites the past */
    private record Point(long collection, Map<Integer, Long> events, long purges) {}

    private final Cache<Point, Past> recent = Caffeine.newBuilder()
            .executor(Runnable::run)
            .scheduler(Scheduler.systemScheduler())
            .maximumSize(MOST)
            .expireAfterAccess(IDLE)
            .<Point, Past>removalListener(
                    (point, past, cause) -> requireNonNull(past).close())
            .build();

    Past at(Snapshot snapshot, long collection, Map<Integer, Long> events) {
        long purges = events.keySet().stream()
                .flatMap(partition -> snapshot.partition(partition).history(collection).horizon().stream())
                .mapToLong(Horizon::getPurges)
                .sum();
        Past past = recent.get(new Point(collection, events, purges), point -> new Past(events));
        past.catchUp(snapshot, collection);
        return past;
    }

    @Override
    public void close() {
        recent.invalidateAll();
    }
}
