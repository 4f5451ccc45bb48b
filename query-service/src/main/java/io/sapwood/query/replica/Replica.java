package io.sapwood.query.replica;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.sapwood.edge.Edge;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.WriteBarrier;
import io.sapwood.store.LogPosition;
import io.sapwood.store.NodeStore;
import io.sapwood.store.SegmentOptions;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoreOptions;
import io.sapwood.store.follow.LogCopy;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.word.WordIndexer;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A copy of the log for readers, which tells them when it shows a write. Safe for any thread. */
public final class Replica implements WriteBarrier, AutoCloseable {

    private static final Duration TOKEN_PATIENCE = Duration.ofSeconds(60);

    private record Waiter(Token token, CompletableFuture<Void> visible) {}

    private final Cluster cluster;
    private final Catalog catalog;
    private final ReplicaOptions options;
    private final LogCopy copy;
    private final Queue<Waiter> waiters = new ConcurrentLinkedQueue<>();

    public Replica(Cluster cluster, Catalog catalog, ReplicaOptions options, MeterRegistry meters) {
        this.cluster = cluster;
        this.catalog = catalog;
        this.options = options;
        copy = new LogCopy(
                cluster,
                catalog,
                new LogCopy.Use(true, options.isShared(), collection -> options.includes(collection.name())),
                this::open);
        Timer delay = Edge.histogram(
                        "sapwood.replica.visible", "From a write's being sent to its labeler until reads see it")
                .register(meters);
        copy.onWrite(sentAtMs -> {
            if (isReady()) {
                delay.record(System.currentTimeMillis() - sentAtMs, TimeUnit.MILLISECONDS);
            }
        });
        Gauge.builder("sapwood.replica.lag.records", copy::lag)
                .description("Label changes that are yet to be read")
                .register(meters);
        catalog.onChange(this::releaseWaiters);
        copy.onPublish(this::releaseWaiters);
    }

    /** The indexes that a replica keeps beside those of every store. */
    public static List<Indexer> indexers(CollectionInfo collection) {
        return List.of(new WordIndexer(collection.settings()));
    }

    public static SapwoodException notReady() {
        return ErrorCode.UNAVAILABLE.error("This replica is still catching up with the log.");
    }

    /** The collections that this replica copies, in name order. */
    public Stream<CollectionInfo> collections() {
        return catalog.all().stream().filter(collection -> options.includes(collection.name()));
    }

    public CollectionInfo collection(String name) {
        if (!options.includes(name)) {
            throw ErrorCode.COLLECTION_NOT_SERVED.error(
                    "This replica does not copy the collection \"" + name + "\". Ask one that does.");
        }
        return catalog.require(name);
    }

    /** Whether the replica has everything that the log had when it started, or when it last had to be rebuilt. */
    public boolean isReady() {
        return copy.isCaughtUp();
    }

    /** Empty unless it keeps what a labeler needs. */
    public Optional<LogCopy> sharedCopy() {
        return options.isShared() ? Optional.of(copy) : Optional.empty();
    }

    /** False once the collection has been dropped. */
    public boolean has(CollectionInfo collection) {
        return catalog.byId(collection.id()).isPresent();
    }

    /** Runs the listener, on any thread, after writes have become visible. */
    public void onPublish(Runnable listener) {
        copy.onPublish(listener);
    }

    public Shards shards(CollectionInfo collection) {
        return new Shards(collection, cluster.partitions());
    }

    /** By partition. */
    public List<LogPosition> positions(Snapshot snapshot) {
        return IntStream.range(0, cluster.partitions())
                .mapToObj(snapshot::position)
                .toList();
    }

    public boolean isHealthy() {
        return copy.store().isHealthy();
    }

    /** The caller closes it. */
    public Snapshot snapshot() {
        if (!isReady()) {
            throw notReady();
        }
        return copy.store().snapshot();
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

    /** Whether snapshots have the token's writes by now. */
    public boolean shows(Token token) {
        NodeStore store = copy.store();
        return isReady()
                && catalog.position() >= token.catalog()
                && token.events().entrySet().stream()
                        .allMatch(wanted -> store.shown(wanted.getKey())
                                .filter(shown -> shown.events() >= wanted.getValue())
                                .isPresent());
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

    private NodeStore open() {
        return NodeStore.open(
                options.folder(),
                new StoreOptions(
                        cluster.logId() + (options.collections().isEmpty() ? "" : options.collections()),
                        options.heapBytes() / 3,
                        2 * options.heapBytes() / 3,
                        SegmentOptions.DEFAULTS,
                        id -> catalog.byId(id).map(Replica::indexers).orElse(List.of())));
    }

    @Override
    public void close() {
        copy.close();
    }
}
