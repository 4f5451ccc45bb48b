package io.sapwood.query.replica;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.sapwood.mirror.Mirror;
import io.sapwood.mirror.write.MirrorSource;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.log.Worker;
import io.sapwood.store.Snapshot;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs a replica's {@link Mirror} on a thread of its own, whenever the replica or the catalog has moved. */
public final class MirrorKeeper implements AutoCloseable {
    private static final long IDLE_MS = 250;
    private static final long AFTER_FAILURE_MS = 1_000;

    private final Mirror mirror;
    private final Semaphore moved = new Semaphore(0);
    private final Worker worker;

    private record Copied(Replica replica, Catalog catalog, boolean isShared) implements MirrorSource {
        @Override
        public boolean isReady() {
            return replica.isReady();
        }

        @Override
        public Snapshot snapshot(CollectionInfo collection) {
            return replica.snapshot(collection);
        }

        @Override
        public List<Integer> partitions(CollectionInfo collection) {
            return replica.partitionsOf(collection);
        }

        @Override
        public long catalogPosition() {
            return catalog.position();
        }

        @Override
        public Stream<CollectionInfo> collections() {
            return replica.collections().filter(replica::isHomeOf);
        }

        @Override
        public boolean isMirrored(long collection) {
            return catalog.byId(collection)
                    .filter(info -> info.settings().relationalMirror() && (isShared || replica.isHomeOf(info)))
                    .isPresent();
        }
    }

    public MirrorKeeper(Replica replica, Catalog catalog, Mirror.Options options, MeterRegistry meters) {
        mirror = new Mirror(new Copied(replica, catalog, options.location().file() == null), options);
        Gauge.builder("sapwood.mirror.lag.seconds", () -> mirror.lag().toNanos() / 1e9)
                .description("Since the relational mirror was last known to have every write of this replica")
                .register(meters);
        FunctionCounter.builder("sapwood.mirror.rows", mirror, Mirror::rowsWritten)
                .description("Rows that this replica has inserted, updated or deleted in the relational mirror")
                .register(meters);
        replica.onPublish(moved::release);
        catalog.onChange(moved::release);
        worker = Worker.start("mirror", this::step, moved::release);
    }

    public Mirror mirror() {
        return mirror;
    }

    private void step() {
        mirror.advance();
        try {
            if (mirror.isFailing()) {
                Thread.sleep(AFTER_FAILURE_MS);
                return;
            }
            mirror.rest();
            if (moved.tryAcquire(IDLE_MS, TimeUnit.MILLISECONDS)) {
                moved.drainPermits();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        mirror.stop();
        worker.close();
        mirror.close();
    }
}
