package io.sapwood.query;

import static java.util.Objects.requireNonNull;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.runtime.configuration.MemorySize;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.WriteBarrier;
import io.sapwood.query.replica.Replica;
import io.sapwood.query.route.ReadRoutes;
import io.sapwood.query.route.Reads;
import io.sapwood.query.route.WriteForwarder;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;
import org.jspecify.annotations.Nullable;

/** Opens the service's parts in order, and closes them in reverse. */
@Singleton
final class QueryService implements WriteBarrier {
    private final Resources resources = new Resources();
    private final Config config;
    private volatile @Nullable Replica replica;

    QueryService(Config config) {
        this.config = config;
    }

    /** Quarkus starts listening only after this, so the routes can wait for the parts that they call. */
    void start(@Observes StartupEvent event, Router router, Vertx vertx) {
        int cores = Runtime.getRuntime().availableProcessors();
        Path folder = setting("sapwood.query.data", Path.class, Path.of("sapwood-data", "query"));
        long cacheBytes = config.getOptionalValue("sapwood.query.cache-size", MemorySize.class)
                .map(MemorySize::asLongValue)
                .orElse(Runtime.getRuntime().maxMemory() * 2 / 5);
        Duration timeout = setting("sapwood.query.timeout", Duration.class, Duration.ofSeconds(30));

        Cluster cluster = resources.add(Cluster.configured(name -> config.getOptionalValue(name, String.class)));
        Catalog catalog = resources.add(new Catalog(cluster));
        QueryEngine engine =
                resources.add(new QueryEngine(QueryLimits.defaults().withTimeout(timeout)));
        Replica opened = resources.add(new Replica(cluster, catalog, folder, cacheBytes));
        replica = opened;
        Reads reads = resources.add(
                new Reads(opened, setting("sapwood.query.threads", Integer.class, Math.max(8, 2 * cores))));
        ReadRoutes.install(router, reads, engine);
        if (setting("sapwood.query.forward-writes", Boolean.class, true)) {
            URI ingest = setting("sapwood.query.ingest-url", URI.class, URI.create("http://127.0.0.1:8081"));
            resources.add(new WriteForwarder(vertx, ingest, opened)).install(router);
        }
    }

    void stop(@Observes ShutdownEvent event) {
        resources.close();
    }

    @Override
    public CompletableFuture<Void> visible(Token token) {
        return requireNonNull(replica).visible(token);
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

    private <T> T setting(String name, Class<T> type, T absent) {
        return config.getOptionalValue(name, type).orElse(absent);
    }
}
