package io.sapwood.query.shard;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.Worker;
import io.sapwood.model.peer.Demand;
import io.sapwood.query.replica.LocalCopy;
import io.sapwood.query.replica.ReplicaOptions;
import io.sapwood.query.replica.TokenWaiters;
import io.sapwood.store.LogPosition;
import io.sapwood.store.NodeStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The partitions on this disk. Each has a store of its own, so one that is catching up holds no other back, and giving one up is
 * deleting a folder. Safe for any thread.
 */
public final class HeldPartitions implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HeldPartitions.class);
    private static final String FOLDER = "partitions";

    private final Path root;
    private final IntFunction<LocalCopy> opener;
    private final NavigableMap<Integer, LocalCopy> copies = new ConcurrentSkipListMap<>();
    private final TokenWaiters waiters = new TokenWaiters(this::shows);
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>(List.of(waiters::release));
    private final Worker worker;
    private volatile Set<Integer> wanted;

    HeldPartitions(Cluster cluster, Catalog catalog, ReplicaOptions options, MeterRegistry meters) {
        root = options.folder().resolve(FOLDER);
        NodeStore.delete(options.folder());
        opener = partition -> new LocalCopy(
                cluster,
                catalog,
                Set.of(partition),
                options.part(folder(partition), options.heapBytes() / cluster.partitions()),
                meters);
        wanted = IntStream.range(0, cluster.partitions())
                .boxed()
                .filter(partition -> NodeStore.exists(folder(partition)))
                .collect(Collectors.toSet());
        wanted.forEach(this::open);
        catalog.onChange(waiters::release);
        LocalCopy.measureLag(
                () -> copies.values().stream()
                        .mapToLong(copy -> copy.log().lag())
                        .sum(),
                meters);
        worker = Worker.every("partitions", Duration.ofMillis(50), this::step);
    }

    /** Deletes those that a replica which now holds everything has kept in its folder. */
    public static void deleteAll(Path folder) {
        try (Stream<Path> stores =
                Files.exists(folder.resolve(FOLDER)) ? Files.list(folder.resolve(FOLDER)) : Stream.of()) {
            stores.forEach(HeldPartitions::delete);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** From now on it is to have these and no others. */
    void keep(Set<Integer> partitions) {
        wanted = partitions;
    }

    List<Integer> stored() {
        return List.copyOf(copies.keySet());
    }

    List<Integer> served() {
        return copies.keySet().stream().filter(this::serves).toList();
    }

    boolean has(int partition) {
        return copies.containsKey(partition);
    }

    boolean serves(int partition) {
        return serving(partition).isPresent();
    }

    /** Whether it serves all that it is to have. */
    boolean hasCaughtUp() {
        return wanted.stream().allMatch(this::serves);
    }

    boolean isHealthy() {
        return copies.values().stream().allMatch(copy -> copy.log().store().isHealthy());
    }

    /** Empty unless it serves the partition. */
    Optional<NodeStore> store(int partition) {
        return serving(partition).map(copy -> copy.log().store());
    }

    /** The count of node events that snapshots of a partition have, or 0. */
    long events(int partition) {
        return store(partition)
                .flatMap(store -> store.shown(partition))
                .map(LogPosition::events)
                .orElse(0L);
    }

    /** Whether it serves the token's partitions, and they have its writes. */
    boolean shows(Token token) {
        return token.events().entrySet().stream()
                .allMatch(at -> serving(at.getKey())
                        .filter(copy -> copy.shows(new Token(token.catalog(), Map.of(at.getKey(), at.getValue()))))
                        .isPresent());
    }

    /** Completes when it can meet the demand, or fails with a {@link Refusal}. */
    CompletableFuture<Void> meet(Demand demand) {
        if (!serves(demand.getPartition())) {
            return CompletableFuture.failedFuture(Refusal.NOT_HELD.error(
                    has(demand.getPartition())
                            ? "it is still copying the partition"
                            : "it does not hold the partition"));
        }
        return waiters.await(Token.parse(demand.getToken()), Duration.ofMillis(demand.getPatienceMs()))
                .exceptionally(late -> {
                    throw Refusal.BEHIND.error("it has not reached the token " + demand.getToken());
                });
    }

    void onPublish(Runnable listener) {
        listeners.add(listener);
    }

    private Optional<LocalCopy> serving(int partition) {
        return Optional.ofNullable(copies.get(partition))
                .filter(copy -> copy.log().isCaughtUp());
    }

    private void step() {
        Set<Integer> now = wanted;
        for (int partition : now) {
            if (!has(partition)) {
                LOG.info("Copying partition {}", partition);
                open(partition);
            }
        }
        for (int partition : stored()) {
            if (!now.contains(partition)) {
                // This waits for the reads under way.
                requireNonNull(copies.remove(partition)).close();
                delete(folder(partition));
                LOG.info("Partition {} is served elsewhere, and has been deleted here", partition);
            }
        }
    }

    private void open(int partition) {
        LocalCopy copy = opener.apply(partition);
        copy.log().onPublish(() -> listeners.forEach(Runnable::run));
        copies.put(partition, copy);
    }

    private Path folder(int partition) {
        return root.resolve(Integer.toString(partition));
    }

    private static void delete(Path store) {
        NodeStore.delete(store);
        try {
            IOUtils.rm(store);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        worker.close();
        copies.values().forEach(LocalCopy::close);
    }
}
