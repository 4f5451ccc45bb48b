package io.sapwood.query;

import static java.util.Objects.requireNonNull;

import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.runtime.configuration.MemorySize;
import io.sapwood.edge.Edge;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.mirror.Mirror;
import io.sapwood.mirror.table.Location;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.WriteBarrier;
import io.sapwood.query.replica.MirrorKeeper;
import io.sapwood.query.replica.Replica;
import io.sapwood.query.replica.ReplicaOptions;
import io.sapwood.query.replica.WholeReplica;
import io.sapwood.query.route.PartitionRoutes;
import io.sapwood.query.route.ReadRoutes;
import io.sapwood.query.route.Reads;
import io.sapwood.query.route.WriteForwarder;
import io.sapwood.query.shard.HeldPartitions;
import io.sapwood.query.shard.ShardOptions;
import io.sapwood.query.shard.ShardedReplica;
import io.sapwood.query.watch.Subscriptions;
import io.sapwood.store.NodeStore;
import io.sapwood.store.follow.CopyOwner;
import io.sapwood.store.follow.LogCopy;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.ObserverMethod;
import jakarta.inject.Singleton;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;
import org.jspecify.annotations.Nullable;

/** Opens the service's parts in order, and closes them in reverse. */
@Singleton
final class QueryService implements WriteBarrier, CopyOwner {
    private static final Duration MIRROR_TAKEOVER = Duration.ofSeconds(5);
    private static final long MIRROR_MEMORY_BYTES = 512 << 20;

    /** A labeler in this process writes the replica's store. */
    private static final int BEFORE_LABELER = ObserverMethod.DEFAULT_PRIORITY - 1;

    private static final int AFTER_LABELER = ObserverMethod.DEFAULT_PRIORITY + 1;

    private final Resources resources = new Resources();
    private @Nullable CompletableFuture<QueryEngine> engineAndLibrary;
    private volatile @Nullable Replica replica;
    private volatile @Nullable Subscriptions subscriptions;

    /** Loads what needs no Kafka on another thread, while a broker starts or the topics are checked. */
    void prepare(@Observes @Priority(0) StartupEvent event, Edge edge) {
        Path folder = folder(edge);
        QueryLimits limits = limits(edge);
        engineAndLibrary = CompletableFuture.supplyAsync(() -> {
            NodeStore.loadLibrary(folder);
            return resources.add(new QueryEngine(limits));
        });
    }

    void start(@Observes @Priority(BEFORE_LABELER) StartupEvent event, Edge edge, Vertx vertx) {
        ReplicaOptions options = new ReplicaOptions(
                folder(edge),
                edge.setting("sapwood.query.cache-size", MemorySize.class)
                        .map(MemorySize::asLongValue)
                        .orElse(Runtime.getRuntime().maxMemory() * 2 / 5),
                Stream.of(edge.setting("sapwood.query.collections", String[].class)
                                .orElse(new String[0]))
                        .map(name -> Names.checkCollection(name.strip()))
                        .collect(Collectors.toCollection(TreeSet::new)),
                edge.setting("sapwood.query.beside-labeler", Boolean.class).orElse(false));
        QueryLimits limits = limits(edge);
        int threads = edge.setting("sapwood.query.threads", Integer.class)
                .orElse(Math.max(8, 2 * Runtime.getRuntime().availableProcessors()));

        Cluster cluster = edge.cluster();
        Catalog catalog = edge.catalog();
        QueryEngine engine = requireNonNull(engineAndLibrary).join();
        Optional<ShardOptions> sharing = sharing(edge, options, limits, threads);
        if (sharing.isEmpty()) {
            HeldPartitions.deleteAll(options.folder());
        }
        Replica opened = resources.add(
                sharing.isPresent()
                        ? new ShardedReplica(
                                edge, vertx, options, sharing.get(), kind -> ReadRoutes.handler(kind, engine))
                        : new WholeReplica(cluster, catalog, options, edge.meters()));
        replica = opened;
        Subscriptions subscribed = resources.add(new Subscriptions(
                opened,
                Executors.newFixedThreadPool(threads / 2 + 1, QueryEngine.threads("sapwood-watch-")),
                Runtime.getRuntime().maxMemory() / 8,
                edge.meters()));
        subscriptions = subscribed;
        int mirrorThreads = edge.setting("sapwood.mirror.threads", Integer.class)
                .orElse(Math.min(4, Runtime.getRuntime().availableProcessors()));
        Mirror.Options mirroring = new Mirror.Options(
                mirrorLocation(edge, options.folder(), mirrorThreads),
                cluster.logId(),
                threads,
                mirrorThreads,
                MIRROR_TAKEOVER,
                limits.timeout().dividedBy(2));
        Mirror mirror = resources
                .add(new MirrorKeeper(opened, catalog, mirroring, edge.meters()))
                .mirror();
        Reads reads = resources.add(new Reads(opened, threads));
        new PartitionRoutes(cluster, reads).install(edge.endpoints());
        ReadRoutes.install(edge.endpoints(), reads, engine, mirror, subscribed);
        if (edge.setting("sapwood.query.forward-writes", Boolean.class).orElse(true)) {
            URI ingest =
                    edge.setting("sapwood.query.ingest-url", URI.class).orElse(URI.create("http://127.0.0.1:8081"));
            resources
                    .add(new WriteForwarder(vertx, ingest, edge.text("sapwood.query.ingest-ca"), opened))
                    .install(edge.endpoints());
        }
    }

    /** Empty for a replica that holds everything. */
    private static Optional<ShardOptions> sharing(Edge edge, ReplicaOptions options, QueryLimits limits, int threads) {
        Optional<Integer> copies = edge.setting("sapwood.query.copies", Integer.class);
        if (copies.isPresent() && !options.collections().isEmpty()) {
            throw ErrorCode.BAD_SETTING.error(
                    "A replica holds either its share of the partitions or some collections. Set sapwood.query.copies or sapwood.query.collections, and not both.");
        }
        return copies.map(count -> new ShardOptions(
                count,
                edge.text("sapwood.query.advertised-url")
                        .map(url -> url.replaceFirst("/$", ""))
                        .orElseGet(edge::ownUrl),
                edge.setting("sapwood.query.failover-after", Duration.class).orElse(Duration.ofMinutes(2)),
                edge.text("sapwood.query.peer-ca"),
                limits.timeout(),
                threads));
    }

    private static Path folder(Edge edge) {
        return edge.setting("sapwood.query.data", Path.class).orElse(Path.of("sapwood-data", "query"));
    }

    private static QueryLimits limits(Edge edge) {
        return edge.setting("sapwood.query.timeout", Duration.class)
                .map(QueryLimits::new)
                .orElseGet(QueryLimits::defaults);
    }

    private static Location mirrorLocation(Edge edge, Path folder, int threads) {
        long memory = edge.setting("sapwood.mirror.memory", MemorySize.class)
                .map(MemorySize::asLongValue)
                .orElse(MIRROR_MEMORY_BYTES);
        return edge.text("sapwood.mirror.url")
                .map(url -> Location.of(
                        url,
                        edge.text("sapwood.mirror.user").orElse(""),
                        edge.text("sapwood.mirror.password").orElse("")))
                .orElseGet(() -> Location.embedded(folder, memory, threads));
    }

    void endStreams(@Observes ShutdownDelayInitiatedEvent event) {
        Optional.ofNullable(subscriptions).ifPresent(Subscriptions::dismiss);
        Optional.ofNullable(replica).ifPresent(Replica::dismiss);
    }

    void stop(@Observes @Priority(AFTER_LABELER) ShutdownEvent event) {
        resources.close();
    }

    @Override
    public CompletableFuture<Void> visible(Token token) {
        return requireNonNull(replica).visible(token);
    }

    @Override
    public Optional<LogCopy> sharedCopy() {
        return requireNonNull(replica).sharedCopy();
    }

    @Produces
    @Readiness
    HealthCheck readiness() {
        return () -> HealthCheckResponse.named("query")
                .status(replica != null && replica.isReady())
                .build();
    }

    @Produces
    @Liveness
    HealthCheck liveness() {
        return () -> HealthCheckResponse.named("query-store")
                .status(replica == null || replica.isHealthy())
                .build();
    }
}
