package io.sapwood.labeling;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.runtime.configuration.MemorySize;
import io.sapwood.edge.Edge;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.labeling.edit.Editor;
import io.sapwood.labeling.log.LabelerGroup;
import io.sapwood.labeling.prepare.AllShards;
import io.sapwood.labeling.prepare.Preparer;
import io.sapwood.labeling.resend.Comparer;
import io.sapwood.labeling.write.Labeling;
import io.sapwood.labeling.write.LabelingMeters;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.log.Cleaning;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.DiskRoom;
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.Worker;
import io.sapwood.store.NodeStore;
import io.sapwood.store.StoreOptions;
import io.sapwood.store.follow.CopyOwner;
import io.sapwood.store.follow.LogCopy;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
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
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.HealthCheckResponseBuilder;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;
import org.jspecify.annotations.Nullable;

/** Opens the service's parts in order, and closes them in reverse. */
@Singleton
final class LabelingService {
    private final Resources resources = new Resources();
    private volatile @Nullable LabelerGroup group;

    void start(@Observes StartupEvent event, Edge edge, Instance<CopyOwner> replica) throws IOException {
        long heap = Runtime.getRuntime().maxMemory();
        Path folder = edge.setting("sapwood.labeling.data", Path.class).orElse(Path.of("sapwood-data", "labeling"));
        Duration targetTimeout =
                edge.setting("sapwood.labeling.target-timeout", Duration.class).orElse(Duration.ofSeconds(10));
        Duration queryTimeout = edge.setting("sapwood.labeling.query-timeout", Duration.class)
                .orElse(QueryLimits.defaults().timeout());
        long maxUpdateBytes = edge.setting("sapwood.labeling.max-update-memory", MemorySize.class)
                .map(MemorySize::asLongValue)
                .orElse(heap / 6);

        Cluster cluster = edge.cluster();
        Catalog catalog = edge.catalog();
        StoreOptions options = new StoreOptions(cluster.logId(), heap / 8, heap / 32, null, collection -> List.of());

        Optional<LogCopy> shared = replica.isResolvable() ? replica.get().sharedCopy() : Optional.empty();
        LogCopy copy = shared.isPresent() && discardStore(folder, options, catalog)
                ? shared.get()
                : resources.add(
                        new LogCopy(cluster, catalog, LogCopy.Use.LABELER, () -> NodeStore.open(folder, options)));
        edge.room().watch(copy.store().folder());
        DiskRoom room = edge.room();
        Cleaning cleaning = new Cleaning(cluster, () -> room.shortage().isPresent(), Clock.systemUTC());
        resources.add(Worker.every("cleaning", Cleaning.INTERVAL, cleaning::step));
        Editor editor = new Editor(resources.add(new QueryEngine(new QueryLimits(targetTimeout))));
        Preparer preparer = resources.add(new Preparer(
                editor,
                resources.add(new QueryEngine(new QueryLimits(queryTimeout))),
                resources.add(new AllShards(cluster, copy, queryTimeout)),
                maxUpdateBytes));
        Labeling labeling = new Labeling(
                catalog,
                copy,
                room,
                cleaning,
                preparer,
                resources.add(new Comparer(editor, maxUpdateBytes)),
                Clock.systemUTC(),
                new LabelingMeters(edge.meters()),
                cluster.partitions());
        group = resources.add(new LabelerGroup(
                cluster,
                labeling,
                instanceId(edge, folder),
                edge.setting("sapwood.labeling.stall-after", Duration.class).orElse(Duration.ofMinutes(1))));
    }

    /**
     * Deletes the store that a labeler which now shares one has kept before. False if that has to serve once more, as it
     * alone knows what the log still holds of a dropped collection.
     */
    private static boolean discardStore(Path folder, StoreOptions options, Catalog catalog) {
        if (NodeStore.exists(folder)) {
            try (NodeStore store = NodeStore.open(folder, options)) {
                if (store.collections().stream().anyMatch(id -> catalog.byId(id).isEmpty())) {
                    return false;
                }
            }
            NodeStore.delete(folder);
        }
        return true;
    }

    void stop(@Observes ShutdownEvent event) {
        resources.close();
    }

    @Produces
    @Readiness
    HealthCheck readiness() {
        return () -> {
            LabelerGroup current = group;
            HealthCheckResponseBuilder response = HealthCheckResponse.named("labeling");
            if (current == null) {
                return response.down().build();
            }
            current.stalls().forEach((partition, cause) -> response.withData("partition " + partition, cause));
            return response.status(current.isReady()).build();
        };
    }

    @Produces
    @Liveness
    HealthCheck liveness() {
        return () -> HealthCheckResponse.named("labeling-store")
                .status(group == null || group.isHealthy())
                .build();
    }

    /** By default the name lives with the store, as the point of keeping one's partitions is to keep one's store. */
    private static String instanceId(Edge edge, Path folder) throws IOException {
        Optional<String> given = edge.text("sapwood.labeling.instance-id");
        if (given.isPresent()) {
            return given.get();
        }
        Path file = Files.createDirectories(folder).resolve("instance-id");
        if (!Files.exists(file) || Files.size(file) == 0) {
            Files.writeString(file, UUID.randomUUID().toString());
        }
        return Files.readString(file).strip();
    }
}
