package io.sapwood.store;

import io.sapwood.model.log.Resources;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives back the disk space of deleted documents and collections. RocksDB would do so only in the course of later writes,
 * which may never come. Compacting a collection costs its size, so it waits until a fair share of that is dead.
 */
final class Reclaimer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Reclaimer.class);
    private static final long LEAST_BYTES = 256 << 10;
    private static final int DEAD_SHARE = 4;

    /** Lets a sweep finish, and the snapshots that still show the deleted blocks close. */
    private static final long QUIET_MS = 2_000;

    private final Database database;
    private final Map<Long, Long> deadBytes = new ConcurrentHashMap<>();
    private final ScheduledThreadPoolExecutor executor =
            new ScheduledThreadPoolExecutor(1, task -> new Thread(task, "sapwood-reclaimer"));
    private @Nullable ScheduledFuture<?> scheduled;

    Reclaimer(Database database) {
        this.database = database;
        executor.setRemoveOnCancelPolicy(true);
        executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    synchronized void deleted(long collection, long bytes) {
        if (bytes > 0 && deadBytes.merge(collection, bytes, Long::sum) >= LEAST_BYTES) {
            if (scheduled != null) {
                scheduled.cancel(false);
            }
            scheduled = executor.schedule(this::reclaim, QUIET_MS, TimeUnit.MILLISECONDS);
        }
    }

    void dropped(long collection) {
        deleted(collection, 1L << 50);
    }

    private void reclaim() {
        deadBytes.forEach((collection, bytes) -> {
            byte[] from = Keys.collection(collection).toByteArray();
            if (bytes >= Math.max(LEAST_BYTES, database.diskBytes(from, Keys.after(from)) / DEAD_SHARE)) {
                deadBytes.remove(collection, bytes);
                try {
                    database.compact(from, Keys.after(from));
                } catch (StoreException e) {
                    LOG.warn("The space of deleted documents could not be given back", e);
                }
            }
        });
    }

    /** Waits for a compaction under way. */
    @Override
    public void close() {
        Resources.finish(executor);
    }
}
