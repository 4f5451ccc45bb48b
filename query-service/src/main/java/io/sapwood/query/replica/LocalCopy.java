package io.sapwood.query.replica;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.sapwood.edge.Edge;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Token;
import io.sapwood.store.NodeStore;
import io.sapwood.store.SegmentOptions;
import io.sapwood.store.StoreOptions;
import io.sapwood.store.follow.LogCopy;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Some partitions of the log in one store on this disk, with a replica's indexes and columns. Safe for any thread. */
public final class LocalCopy implements AutoCloseable {
    private final Catalog catalog;
    private final LogCopy copy;

    /** @param options with its own folder, and its own share of the heap */
    public LocalCopy(
            Cluster cluster, Catalog catalog, Set<Integer> partitions, ReplicaOptions options, MeterRegistry meters) {
        this.catalog = catalog;
        StoreOptions store = new StoreOptions(
                cluster.logId() + (options.collections().isEmpty() ? "" : options.collections()),
                options.heapBytes() / 3,
                2 * options.heapBytes() / 3,
                SegmentOptions.DEFAULTS,
                id -> catalog.byId(id).map(Replica::indexers).orElse(List.of()));
        copy = new LogCopy(
                cluster,
                catalog,
                new LogCopy.Use(partitions, options.isShared(), collection -> options.includes(collection.name())),
                () -> NodeStore.open(options.folder(), store));
        Timer delay = Edge.histogram(
                        "sapwood.replica.visible", "From a write's being sent to its labeler until reads see it")
                .register(meters);
        copy.onWrite(sentAtMs -> {
            if (copy.isCaughtUp()) {
                delay.record(System.currentTimeMillis() - sentAtMs, TimeUnit.MILLISECONDS);
            }
        });
    }

    public static void measureLag(Supplier<Number> records, MeterRegistry meters) {
        Gauge.builder("sapwood.replica.lag.records", records)
                .description("Label changes that are yet to be read")
                .register(meters);
    }

    public LogCopy log() {
        return copy;
    }

    /** Whether snapshots have the token's writes by now. */
    public boolean shows(Token token) {
        NodeStore store = copy.store();
        return copy.isCaughtUp()
                && catalog.position() >= token.catalog()
                && token.events().entrySet().stream()
                        .allMatch(wanted -> store.shown(wanted.getKey())
                                .filter(shown -> shown.events() >= wanted.getValue())
                                .isPresent());
    }

    @Override
    public void close() {
        copy.close();
    }
}
