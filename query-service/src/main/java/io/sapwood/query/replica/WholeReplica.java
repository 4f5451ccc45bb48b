package io.sapwood.query.replica;

import io.micrometer.core.instrument.MeterRegistry;
import io.sapwood.engine.Cancellation;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Token;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import io.sapwood.store.follow.LogCopy;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A replica with all partitions in one store. */
public final class WholeReplica extends Replica {
    private final List<Integer> partitions;
    private final LocalCopy copy;
    private final TokenWaiters waiters;
    private final boolean isShared;

    public WholeReplica(Cluster cluster, Catalog catalog, ReplicaOptions options, MeterRegistry meters) {
        super(cluster, catalog, options);
        isShared = options.isShared();
        partitions = IntStream.range(0, cluster.partitions()).boxed().toList();
        copy = new LocalCopy(cluster, catalog, Set.copyOf(partitions), options, meters);
        waiters = new TokenWaiters(copy::shows);
        LocalCopy.measureLag(copy.log()::lag, meters);
        catalog.onChange(waiters::release);
        copy.log().onPublish(waiters::release);
    }

    @Override
    public boolean isReady() {
        return copy.log().isCaughtUp();
    }

    @Override
    public boolean isHealthy() {
        return copy.log().store().isHealthy();
    }

    @Override
    public Optional<LogCopy> sharedCopy() {
        return isShared ? Optional.of(copy.log()) : Optional.empty();
    }

    @Override
    public void onPublish(Runnable listener) {
        copy.log().onPublish(listener);
    }

    @Override
    public boolean isHomeOf(CollectionInfo collection) {
        return true;
    }

    @Override
    public List<Integer> partitionsOf(CollectionInfo collection) {
        return partitions;
    }

    @Override
    public Snapshot snapshot(CollectionInfo collection) {
        return snapshot();
    }

    private Snapshot snapshot() {
        if (!isReady()) {
            throw notReady();
        }
        return copy.log().store().snapshot();
    }

    @Override
    public Reading reading(Token after, Cancellation cancellation) {
        return new OneSnapshot(after);
    }

    @Override
    public CompletableFuture<Void> visible(Token token) {
        return waiters.await(token, TOKEN_PATIENCE);
    }

    @Override
    public void close() {
        copy.close();
    }

    /** All collections are read at the same moment. */
    private final class OneSnapshot implements Reading {
        private final Token after;
        private @Nullable Snapshot taken;

        OneSnapshot(Token after) {
            this.after = after;
        }

        @Override
        public CompletableFuture<Void> reach(@Nullable String collection, @Nullable String document) {
            if (after.equals(Token.START) && !isReady()) {
                throw notReady();
            }
            return visible(after);
        }

        @Override
        public boolean isAtHand(String collection) {
            return copy.shows(after);
        }

        @Override
        public Snapshot snapshot(CollectionInfo collection) {
            return taken();
        }

        @Override
        public LogPosition position(int partition) {
            return taken().position(partition);
        }

        private synchronized Snapshot taken() {
            if (taken == null) {
                taken = WholeReplica.this.snapshot();
            }
            return taken;
        }

        @Override
        public synchronized void close() {
            if (taken != null) {
                taken.close();
            }
        }
    }
}
