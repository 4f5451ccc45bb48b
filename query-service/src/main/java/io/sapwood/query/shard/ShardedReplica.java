package io.sapwood.query.shard;

import io.micrometer.core.instrument.Gauge;
import io.sapwood.edge.Edge;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.peer.PeerKeys;
import io.sapwood.edge.peer.PeerRoutes;
import io.sapwood.edge.peer.Peers;
import io.sapwood.engine.Cancellation;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.Worker;
import io.sapwood.model.peer.PeerGrpc;
import io.sapwood.model.peer.Roster;
import io.sapwood.query.replica.Reading;
import io.sapwood.query.replica.Replica;
import io.sapwood.query.replica.ReplicaOptions;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.query.replica.TokenWaiters;
import io.sapwood.store.Snapshot;
import io.sapwood.store.Union;
import io.sapwood.store.follow.LogCopy;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A replica that holds its share of the partitions, and reads the others at its peers. A request takes the first of three ways
 * that serves it: the {@link Relay} sends it whole to the holder of its one shard; its {@link ShardWork} runs on every shard; and
 * what is left reads the shards' keys through a {@link Union}.
 */
public final class ShardedReplica extends Replica {
    /** Those who follow a collection look so often for what its shards elsewhere have gained. */
    private static final Duration TICK = Duration.ofMillis(100);

    private final Resources resources = new Resources();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final TokenWaiters catalogWaiters;
    private final ShardTasks tasks;
    private final HeldPartitions held;
    private final Peers peers;
    private final Union union;
    private final RecentUnions recent;
    private final ReplicaGroup group;
    private final Holders holders;
    private final Relay relay;
    private final PeerRoutes routes;
    private volatile boolean wasReady;

    /** @param handlers do the tasks that this replica's shards are given */
    public ShardedReplica(
            Edge edge,
            Vertx vertx,
            ReplicaOptions options,
            ShardOptions sharing,
            Function<ShardWork.Kind, ShardWork.Handler> handlers) {
        super(edge.cluster(), edge.catalog(), options);
        catalogWaiters = new TokenWaiters(token -> catalog.position() >= token.catalog());
        PeerKeys keys = new PeerKeys();
        long unionBytes = options.heapBytes() / 4;
        tasks = resources.add(new ShardTasks(catalog, handlers, sharing.threads()));
        held = resources.add(new HeldPartitions(
                cluster, catalog, options.part(options.folder(), options.heapBytes() - unionBytes), edge.meters()));
        peers = resources.add(new Peers(vertx, keys, sharing.authority(), edge.meters()));
        union = resources.add(new Union(unionBytes / 3, 2 * unionBytes / 3));
        recent = resources.add(new RecentUnions(TICK));
        group = resources.add(new ReplicaGroup(cluster, sharing, held, keys, options.folder()));
        holders = new Holders(sharing, catalog, cluster.partitions(), group::roster, held, peers);
        relay = new Relay(this, held, holders, peers);
        routes = edge.endpoints().joinPeers(keys, relay);
        routes.serve(PeerGrpc.getReadMethod(), stream -> LeaseServer.serve(stream, held, tasks));
        routes.serve(PeerGrpc.getRelayMethod(), stream -> relay.answer(stream, edge.endpoints()));
        catalog.onChange(catalogWaiters::release);
        resources.add(Worker.every("shard-tick", TICK, this::tick));
        gauge(
                "sapwood.partitions.unserved",
                "Partitions that no replica serves",
                () -> count(copies -> copies == 0),
                edge);
        gauge(
                "sapwood.partitions.underreplicated",
                "Partitions that fewer replicas serve than should",
                () -> count(copies -> copies < sharing.copies()),
                edge);
        gauge(
                "sapwood.partitions.held",
                "Partitions on this replica's disk",
                () -> held.stored().size(),
                edge);
    }

    private static void gauge(String name, String description, Supplier<Number> value, Edge edge) {
        Gauge.builder(name, value).description(description).register(edge.meters());
    }

    private long count(LongPredicate hasCopies) {
        Roster roster = group.roster();
        return IntStream.range(0, cluster.partitions())
                .filter(partition -> hasCopies.test(Rosters.copies(roster, partition)))
                .count();
    }

    private void tick() {
        recent.expire();
        union.retain(id -> catalog.byId(id).isPresent());
        listeners.forEach(Runnable::run);
    }

    /** It is from when every partition has had a holder, or it has caught up with its own. A partition that is lost later fails alone. */
    @Override
    public boolean isReady() {
        wasReady = wasReady || (group.hasJoined() && (held.hasCaughtUp() || count(copies -> copies == 0) == 0));
        return wasReady;
    }

    @Override
    public boolean isHealthy() {
        return held.isHealthy();
    }

    @Override
    public Optional<LogCopy> sharedCopy() {
        return Optional.empty();
    }

    @Override
    public void onPublish(Runnable listener) {
        listeners.add(listener);
        held.onPublish(listener);
    }

    @Override
    public boolean isHomeOf(CollectionInfo collection) {
        return held.has(shards(collection).all().findFirst().orElseThrow());
    }

    @Override
    public List<Integer> partitionsOf(CollectionInfo collection) {
        return shards(collection).all().sorted().boxed().toList();
    }

    @Override
    public Snapshot snapshot(CollectionInfo collection) {
        List<Integer> partitions = partitionsOf(collection);
        Supplier<Reading> readings = () -> reading(Token.START, new Cancellation());
        if (partitions.size() == 1 && held.serves(partitions.get(0))) {
            try (Reading reading = readings.get()) {
                return reading.snapshot(collection).share();
            }
        }
        return recent.get(
                collection,
                snapshot -> partitions.stream()
                        .allMatch(partition -> snapshot.position(partition).events() >= holders.floor(partition)),
                readings);
    }

    @Override
    public Reading reading(Token after, Cancellation cancellation) {
        return new ShardedReading(this, after, cancellation);
    }

    /** Need not wait for the shards, as every later read will. */
    @Override
    public CompletableFuture<Void> visible(Token token) {
        token.events().forEach(holders::reached);
        return knows(token);
    }

    /** Completes once the catalog has the token's changes. */
    CompletableFuture<Void> knows(Token token) {
        return isReady() ? catalogWaiters.await(token, TOKEN_PATIENCE) : CompletableFuture.failedFuture(notReady());
    }

    boolean isAtHand(String name, Token after) {
        return catalog.find(name)
                .map(this::partitionsOf)
                .filter(partitions -> partitions.size() == 1 && held.shows(holders.needed(partitions.get(0), after)))
                .isPresent();
    }

    /** At the first holder that gives one. */
    CompletableFuture<Lease> lease(int partition, Token after, Supplier<String> shard, Cancellation cancellation) {
        return lease(holders.ask(partition, after, shard), cancellation).thenApply(lease -> {
            holders.reached(partition, lease.events());
            return lease;
        });
    }

    private CompletableFuture<Lease> lease(Holders.Rounds rounds, Cancellation cancellation) {
        if (!rounds.next()) {
            return CompletableFuture.failedFuture(rounds.failure());
        }
        CompletableFuture<? extends Lease> opening =
                rounds.isLocal() ? LocalLease.open(rounds.demand(), held, tasks) : RemoteLease.open(peers, rounds);
        return opening.<Lease>thenApply(lease -> lease).exceptionallyCompose(failure -> {
            cancellation.check();
            rounds.failed(Call.explain(failure));
            return lease(rounds, cancellation);
        });
    }

    /** A snapshot that holds the leases until it is closed. */
    Snapshot unite(Shards shards, List<Lease> leases) {
        leases.forEach(Lease::hold);
        return union.of(
                shards,
                leases.stream().map(Lease::part).toList(),
                () -> indexers(shards.collection()),
                () -> leases.forEach(Lease::close));
    }

    @Override
    public void dismiss() {
        relay.dismiss();
        routes.dismiss();
    }

    @Override
    public void close() {
        dismiss();
        resources.close();
    }
}
