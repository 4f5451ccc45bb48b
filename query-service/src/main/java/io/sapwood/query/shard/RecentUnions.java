package io.sapwood.query.shard;

import java.util.Optional;
import java.util.Iterator;
import java.util.HashMap;
import java.util.function.Predicate;
import io.sapwood.store.Snapshot;
import org.jspecify.annotations.Nullable;
import java.util.function.Supplier;
import java.util.Map;
import java.time.Duration;

/** The newest union of each followed collection, which its subscribers and its mirror share for a moment. Safe for any thread. */
final class RecentUnions implements AutoCloseable {
    private record Taken(Snapshot snapshot, long atNanos) {}

    private final Duration life;
    private final Map<Long, Taken> taken = new HashMap<>();

    RecentUnions(Duration life) {
        this.life = life;
    }

    /** The caller closes it. */
    Snapshot get(long collection, Predicate<Snapshot> isNewEnough, Supplier<Snapshot> take) {
        Snapshot recent = share(collection);
        if (recent != null) {
            try (recent) {
                if (isNewEnough.test(recent)) {
                    return recent.share();
                }
            }
        }
        long started = System.nanoTime();
        Snapshot fresh = take.get();
        synchronized (this) {
            Optional.ofNullable(taken.put(collection, new Taken(fresh.share(), started))).ifPresent(old -> old.snapshot().close());
        }
        return fresh;
    }

    /** Lets go of those that are too old. */
    synchronized void expire() {
        expire(life);
    }

    private synchronized @Nullable Snapshot share(long collection) {
        expire();
        Taken recent = taken.get(collection);
        return recent == null ? null : recent.snapshot().share();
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
