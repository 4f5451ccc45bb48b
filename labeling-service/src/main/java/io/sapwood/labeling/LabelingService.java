package io.sapwood.labeling;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.runtime.configuration.MemorySize;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.labeling.edit.Editor;
import io.sapwood.labeling.log.LabelerGroup;
import io.sapwood.labeling.write.Labeling;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Resources;
import io.sapwood.store.NodeStore;
import io.sapwood.store.StoreOptions;
import io.sapwood.store.follow.ChangeFollower;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;
import org.jspecify.annotations.Nullable;

/** Opens the service's parts in order, and closes them in reverse. */
@Singleton
final class LabelingService {
    private final Resources resources = new Resources();
    private final Config config;
    private volatile @Nullable LabelerGroup group;
    private volatile @Nullable NodeStore store;

    LabelingService(Config config) {
        this.config = config;
    }

    void start(@Observes StartupEvent event) throws IOException {
        long heap = Runtime.getRuntime().maxMemory();
        Path folder = Files.createDirectories(
                setting("sapwood.labeling.data", Path.class, Path.of("sapwood-data", "labeling")));
        Duration targetTimeout = setting("sapwood.labeling.target-timeout", Duration.class, Duration.ofSeconds(10));
        long maxUpdateBytes = config.getOptionalValue("sapwood.labeling.max-update-memory", MemorySize.class)
                .map(MemorySize::asLongValue)
                .orElse(heap / 6);

        Cluster cluster = resources.add(Cluster.configured(name -> config.getOptionalValue(name, String.class)));
        Catalog catalog = resources.add(new Catalog(cluster));
        NodeStore opened = resources.add(
                new NodeStore(folder, new StoreOptions(cluster.logId(), heap / 8, heap / 32, collection -> List.of())));
        ChangeFollower.clearIfStale(cluster, opened, Clock.systemUTC());
        QueryEngine engine =
                resources.add(new QueryEngine(QueryLimits.defaults().withTimeout(targetTimeout)));
        Labeling labeling = new Labeling(catalog, opened, new Editor(engine, maxUpdateBytes), Clock.systemUTC());
        store = opened;
        group = resources.add(new LabelerGroup(cluster, labeling, instanceId(folder)));
    }

    void stop(@Observes ShutdownEvent event) {
        resources.close();
    }

    @Produces
    @Readiness
    HealthCheck readiness() {
        return () -> HealthCheckResponse.named("labeling")
                .status(group != null && group.isReady())
                .build();
    }

    @Produces
    @Liveness
    HealthCheck liveness() {
        return () -> HealthCheckResponse.named("labeling-store")
                .status(store == null || store.isHealthy())
                .build();
    }

    /** By default the name lives with the store, as the point of keeping one's partitions is to keep one's store. */
    private String instanceId(Path folder) throws IOException {
        Optional<String> given = config.getOptionalValue("sapwood.labeling.instance-id", String.class);
        if (given.isPresent()) {
            return given.get();
        }
        Path file = folder.resolve("instance-id");
        if (!Files.exists(file) || Files.size(file) == 0) {
            Files.writeString(file, UUID.randomUUID().toString());
        }
        return Files.readString(file).strip();
    }

    private <T> T setting(String name, Class<T> type, T absent) {
        return config.getOptionalValue(name, type).orElse(absent);
    }
}
