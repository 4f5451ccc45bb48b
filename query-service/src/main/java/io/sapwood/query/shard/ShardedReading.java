package io.sapwood.query.shard;

import io.sapwood.engine.Cancellation;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Token;
import io.sapwood.query.replica.Reading;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import io.sapwood.store.Union;
import io.vertx.core.Context;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One request's leases, at most one for each partition, and the snapshots that it makes of them. A shard that lies here is read
 * as any store is. Anything else is read through a {@link Union}. Safe for any thread.
 */
final class ShardedReading implements Reading {
    private record Scope(long collection, List<Integer> partitions) {}

    private final ShardedReplica replica;
    private final Token after;
    private final Cancellation cancellation;
    private final Map<Integer, CompletableFuture<Lease>> leases = new HashMap<>();
    private final Map<Scope, Snapshot> unions = new HashMap<>();
    private boolean closed;

    ShardedReading(ShardedReplica replica, Token after, Cancellation cancellation) {
        this.replica = replica;
        this.after = after;
        this.cancellation = cancellation;
    }

    @Override
    public CompletableFuture<Void> reach(@Nullable String collection, @Nullable String document) {
        return replica.knows(after).thenCompose(known -> {
            if (collection == null) {
                return CompletableFuture.completedFuture(null);
            }
            Shards shards = replica.shards(replica.collection(collection));
            return allOf(open(shards, document == null ? all(shards) : List.of(shards.of(document))));
        });
    }

    @Override
    public boolean isAtHand(String collection) {
        return replica.isAtHand(collection, after);
    }

    @Override
    public Snapshot snapshot(CollectionInfo collection) {
        Shards shards = replica.shards(collection);
        return snapshot(shards, all(shards));
    }

    @Override
    public Snapshot snapshot(CollectionInfo collection, String document) {
        Shards shards = replica.shards(collection);
        return snapshot(shards, List.of(shards.of(document)));
    }

    @Override
    public LogPosition position(int partition) {
        Lease lease = Waiting.until(open(partition, () -> "partition " + partition), cancellation::check);
        return LogPosition.in(lease.part().view(), partition);
    }

    @Override
    public @Nullable ShardWork shards(CollectionInfo collection) {
        Shards shards = replica.shards(collection);
        List<Lease> parts = await(open(shards, all(shards)));
        return isOneStore(parts)
                ? null
                : (kind, task) -> await(parts.stream()
                        .map(lease -> lease.ask(kind, collection.id(), task))
                        .toList());
    }

    @Override
    public synchronized Optional<SapwoodException> loss() {
        return leases.values().stream()
                .filter(lease -> lease.isDone() && !lease.isCompletedExceptionally())
                .flatMap(lease -> lease.join().loss().stream())
                .findAny();
    }

    private Snapshot snapshot(Shards shards, List<Integer> partitions) {
        List<Lease> parts = await(open(shards, partitions));
        if (isOneStore(parts)) {
            return ((LocalLease) parts.get(0)).snapshot();
        } else if (Context.isOnEventLoopThread()) {
            throw ErrorCode.UNAVAILABLE.error("An event loop cannot wait for a peer.");
        }
        synchronized (this) {
            return unions.computeIfAbsent(
                    new Scope(shards.collection().id(), partitions), scope -> replica.unite(shards, parts));
        }
    }

    private static boolean isOneStore(List<Lease> parts) {
        return parts.size() == 1 && parts.get(0) instanceof LocalLease;
    }

    private static List<Integer> all(Shards shards) {
        return shards.all().boxed().toList();
    }

    private List<CompletableFuture<Lease>> open(Shards shards, List<Integer> partitions) {
        return partitions.stream()
                .map(partition -> open(partition, () -> Holders.describe(shards, partition)))
                .toList();
    }

    private synchronized CompletableFuture<Lease> open(int partition, Supplier<String> shard) {
        if (closed) {
            throw ErrorCode.QUERY_CANCELLED.error("The request is over.");
        }
        return leases.computeIfAbsent(partition, unused -> replica.lease(partition, after, shard, cancellation));
    }

    private <T> List<T> await(List<CompletableFuture<T>> futures) {
        Waiting.until(allOf(futures), cancellation::check);
        return futures.stream().map(CompletableFuture::join).toList();
    }

    /** Fails as soon as one does. */
    @SuppressWarnings("FutureReturnValueIgnored") // The result takes the failure.
    private static <T> CompletableFuture<Void> allOf(List<CompletableFuture<T>> futures) {
        CompletableFuture<Void> all = CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
        futures.forEach(each -> each.whenComplete(
                (value, failure) -> Optional.ofNullable(failure).ifPresent(all::completeExceptionally)));
        return all;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A lease that failed has nothing to close.
    public synchronized void close() {
        if (!closed) {
            closed = true;
            unions.values().forEach(Snapshot::close);
            leases.values().forEach(lease -> lease.thenAccept(Lease::close));
        }
    }
}
