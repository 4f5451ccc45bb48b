package io.sapwood.query.shard;

import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.query.replica.Reading;
import io.sapwood.store.Snapshot;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The newest union of each followed collection, which its subscribers and its mirror share for a moment. Safe for any thread. */
final class RecentUnions implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RecentUnions.class);

    private record Taken(Snapshot snapshot, Reading origin, long atNanos) {}

    private final Duration life;
    private final Map<Long, Taken> taken = new HashMap<>();

    RecentUnions(Duration life) {
        this.life = life;
    }

    /** The caller closes it. */
    Snapshot get(CollectionInfo collection, Predicate<Snapshot> isNewEnough, Supplier<Reading> readings) {
        Snapshot recent = share(collection.id());
        if (recent != null) {
            try (recent) {
                if (isNewEnough.test(recent)) {
                    return recent.share();
                }
            } catch (SapwoodException e) {
                LOG.debug("A peer no longer serves the last snapshot", e);
            }
        }
        long started = System.nanoTime();
        try (Reading reading = readings.get()) {
            Snapshot fresh = reading.snapshot(collection);
            synchronized (this) {
                Optional.ofNullable(taken.put(collection.id(), new Taken(fresh.share(), reading, started)))
                        .ifPresent(old -> old.snapshot().close());
            }
            return fresh.share();
        }
    }

    /** Lets go of those that are too old. */
    synchronized void expire() {
        expire(life);
    }

    private synchronized @Nullable Snapshot share(long collection) {
        expire();
        Taken recent = taken.get(collection);
        return recent == null || recent.origin().loss().isPresent()
                ? null
                : recent.snapshot().share();
    }

    private void expire(Duration age) {
        long now = System.nanoTime();
        for (Iterator<Taken> each = taken.values().iterator(); each.hasNext(); ) {
            Taken old = each.next();
            if (now - old.atNanos() >= age.toNanos()) {
                each.remove();
                old.snapshot().close();
            }
        }
    }

    @Override
    public synchronized void close() {
        expire(Duration.ZERO);
    }
}
