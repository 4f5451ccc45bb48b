package io.sapwood.query.replica;

import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.Worker;
import io.sapwood.model.log.WriteBarrier;
import io.sapwood.store.NodeStore;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoreOptions;
import io.sapwood.store.follow.ChangeFollower;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A store that follows every partition of the label changes on a thread of its own. Safe for any thread. */
public final class Replica implements WriteBarrier, AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration TOKEN_PATIENCE = Duration.ofSeconds(60);

    private record Waiter(Token token, CompletableFuture<Void> visible) {}

    private final Cluster cluster;
    private final Catalog catalog;
    private final NodeStore store;
    private final Worker worker;
    private final Queue<Waiter> waiters = new ConcurrentLinkedQueue<>();
    private volatile @Nullable ChangeFollower follower;

    /** By partition, the node events whose effects snapshots show. Null until the replica has caught up. */
    private volatile long @Nullable [] visibleEvents;

    private long catalogPosition = -1;

    public Replica(Cluster cluster, Catalog catalog, Path folder, long heapBytes) {
        this.cluster = cluster;
        this.catalog = catalog;
        store = new NodeStore(
                folder,
                new StoreOptions(
                        cluster.logId(),
                        heapBytes / 3,
                        2 * heapBytes / 3,
                        id -> catalog.byId(id)
                                .<List<Indexer>>map(collection -> List.of(new WordIndexer(collection.settings())))
                                .orElse(List.of())));
        ChangeFollower.clearIfStale(cluster, store, Clock.systemUTC());
        catalog.onChange(this::releaseWaiters);
        worker = Worker.start(
                "replica", this::follow, () -> Optional.ofNullable(follower).ifPresent(ChangeFollower::wake));
    }

    public Catalog catalog() {
        return catalog;
    }

    /** Whether the replica has everything that the log had when it started. */
    public boolean isReady() {
        return visibleEvents != null;
    }

    public boolean isHealthy() {
        return store.isHealthy();
    }

    /** The caller closes it. */
    public Snapshot snapshot() {
        if (!isReady()) {
            throw ErrorCode.UNAVAILABLE.error("This replica is still catching up with the log.");
        }
        return store.snapshot();
    }

    @Override
    public CompletableFuture<Void> visible(Token token) {
        if (token.events().keySet().stream().anyMatch(partition -> partition >= cluster.partitions())) {
            return CompletableFuture.failedFuture(
                    ErrorCode.BAD_TOKEN.error("The token " + token + " is from another database."));
        }
        if (shows(token)) {
            return CompletableFuture.completedFuture(null);
        }
        Waiter waiter = new Waiter(token, new CompletableFuture<>());
        waiters.add(waiter);
        if (shows(token)) {
            releaseWaiters();
        }
        return waiter.visible()
                .orTimeout(TOKEN_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .exceptionally(timeout -> {
                    waiters.remove(waiter);
                    throw ErrorCode.UNAVAILABLE.error("This replica has not reached the token " + token + " after "
                            + TOKEN_PATIENCE.toSeconds() + " s.");
                });
    }

    private boolean shows(Token token) {
        long[] events = visibleEvents;
        return events != null
                && catalog.position() >= token.catalog()
                && token.events().entrySet().stream().allMatch(wanted -> events[wanted.getKey()] >= wanted.getValue());
    }

    private void releaseWaiters() {
        for (Iterator<Waiter> each = waiters.iterator(); each.hasNext(); ) {
            Waiter waiter = each.next();
            if (shows(waiter.token())) {
                each.remove();
                waiter.visible().complete(null);
            }
        }
    }

    private void follow() {
        ChangeFollower current = follower;
        if (current == null) {
            List<Integer> partitions =
                    IntStream.range(0, cluster.partitions()).boxed().toList();
            current = new ChangeFollower(
                    cluster,
                    store,
                    partitions,
                    document -> catalog.byId(document.collection()).isPresent());
            follower = current;
        }
        try {
            if (current.poll(POLL)) {
                visibleEvents = IntStream.range(0, cluster.partitions())
                        .mapToLong(partition -> store.position(partition).events())
                        .toArray();
                releaseWaiters();
                dropCollections();
            }
        } catch (RuntimeException | Error e) {
            follower = null;
            current.close();
            throw e;
        }
    }

    private void dropCollections() {
        if (catalogPosition != catalog.position()) {
            catalogPosition = catalog.position();
            store.collections().stream()
                    .filter(id -> catalog.byId(id).isEmpty())
                    .forEach(store::drop);
            store.publish();
        }
    }

    @Override
    public void close() {
        worker.close();
        Optional.ofNullable(follower).ifPresent(ChangeFollower::close);
        store.close();
    }
}
