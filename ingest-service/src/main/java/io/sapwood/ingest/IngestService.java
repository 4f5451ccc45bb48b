package io.sapwood.ingest;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.sapwood.ingest.http.WriteRoutes;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.WriteBarrier;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.util.Optional;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** Ties {@link Ingest} to the application's settings, router, life cycle and readiness. */
@Readiness
@Singleton
final class IngestService implements HealthCheck {
    private final Config config;
    private final Limits limits;
    private volatile Optional<Ingest> running = Optional.empty();

    IngestService(Config config) {
        this.config = config;
        Limits configured = Limits.DEFAULTS;
        for (Limit limit : Limit.values()) {
            configured = configured.with(
                    limit, config.getOptionalValue(limit.setting(), Long.class).orElse(configured.get(limit)));
        }
        limits = configured;
    }

    void routes(@Observes Router router) {
        WriteRoutes.install(router, limits, () -> running.map(Ingest::handlers));
    }

    void start(@Observes StartupEvent event, Instance<WriteBarrier> barrier) {
        Cluster cluster = Cluster.configured(this::text);
        String instanceId = text("sapwood.ingest.instance-id").orElse("0");
        running = Optional.of(new Ingest(
                cluster, limits, instanceId, barrier.isResolvable() ? Optional.of(barrier.get()) : Optional.empty()));
    }

    void stop(@Observes ShutdownEvent event) {
        Optional<Ingest> stopping = running;
        running = Optional.empty();
        stopping.ifPresent(Ingest::close);
    }

    @Override
    public HealthCheckResponse call() {
        return HealthCheckResponse.named("ingest").status(running.isPresent()).build();
    }

    private Optional<String> text(String key) {
        return config.getOptionalValue(key, String.class);
    }
}
