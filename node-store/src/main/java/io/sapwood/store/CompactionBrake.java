package io.sapwood.store;

import io.sapwood.model.log.Resources;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.StoreException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds RocksDB's compactions back while a load is under way, as they would have to be done again. Safe for any thread. */
final class CompactionBrake implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CompactionBrake.class);

    /** With no sign of a load for so long, it is over. */
    private static final long QUIET_MS = 750;

    private final Database database;
    private final ScheduledThreadPoolExecutor executor =
            new ScheduledThreadPoolExecutor(1, task -> new Thread(task, "sapwood-compaction-brake"));
    private @Nullable ScheduledFuture<?> release;

    CompactionBrake(Database database) {
        this.database = database;
        executor.setRemoveOnCancelPolicy(true);
        executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    /** Says that a load is going on. */
    synchronized void press() {
        if (release == null || !release.cancel(false)) {
            executor.execute(() -> setLoading(true));
        }
        release = executor.schedule(() -> setLoading(false), QUIET_MS, TimeUnit.MILLISECONDS);
    }

    private void setLoading(boolean loading) {
        try {
            database.setLoading(loading);
        } catch (StoreException e) {
            LOG.warn("The store's compactions could not be set", e);
        }
    }

    @Override
    public void close() {
        Resources.finish(executor);
    }
}
