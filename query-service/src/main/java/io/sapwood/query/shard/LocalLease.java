package io.sapwood.query.shard;

import io.sapwood.engine.Cancellation;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.peer.Demand;
import io.sapwood.query.replica.Replica;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.store.NodeStore;
import io.sapwood.store.Snapshot;
import io.sapwood.store.union.Part;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A lease on a store of this replica's. */
final class LocalLease extends Lease {
    private final int partition;
    private final NodeStore store;
    private final Snapshot snapshot;
    private final ShardTasks tasks;
    private final Cancellation cancellation;

    private LocalLease(int partition, NodeStore store, ShardTasks tasks, Duration timeout) {
        this.partition = partition;
        this.store = store;
        this.tasks = tasks;
        snapshot = store.snapshot();
        cancellation = new Cancellation().limitedTo(timeout);
    }

    /** Fails with a {@link Refusal} if the demand cannot be met. */
    static CompletableFuture<LocalLease> open(Demand demand, HeldPartitions held, ShardTasks tasks) {
        int partition = demand.getPartition();
        return held.meet(demand)
                .thenApply(met -> new LocalLease(
                        partition,
                        held.store(partition)
                                .orElseThrow(() -> Refusal.NOT_HELD.error("it has just given the partition up")),
                        tasks,
                        Duration.ofMillis(demand.getTimeoutMs())));
    }

    /** With its columns. It is closed with the lease. */
    Snapshot snapshot() {
        return snapshot;
    }

    NodeStore store() {
        return store;
    }

    @Override
    Part part() {
        return new Part(partition, store.id(), snapshot.view());
    }

    @Override
    long events() {
        return snapshot.position(partition).events();
    }

    @Override
    CompletableFuture<byte[]> ask(ShardWork.Kind kind, long collection, byte[] task) {
        return tasks.run(kind, collection, task, snapshot, cancellation);
    }

    @Override
    Optional<SapwoodException> loss() {
        return store.damage().isFound() ? Optional.of(Replica.notReady()) : Optional.empty();
    }

    @Override
    void end() {
        cancellation.cancel();
        snapshot.close();
    }
}
