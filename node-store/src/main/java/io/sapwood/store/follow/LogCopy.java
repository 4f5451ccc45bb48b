package io.sapwood.store.follow;

import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.change.Change;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Worker;
import io.sapwood.model.wire.Commit;
import io.sapwood.store.LogPosition;
import io.sapwood.store.NodeStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.WakeupException;

/**
 * A store that is kept a copy of the label changes, and is made anew when it is found damaged. Safe for any thread.
 *
 * <p>Each partition has one source at a time. A labeler that holds its {@link Lease} applies what it has just committed
 * to the log. The others that readers need are followed, side by side.
 */
public final class LogCopy implements AutoCloseable {
    private static final Duration UPKEEP_INTERVAL = Duration.ofMillis(250);

    /**
     * Who a copy is for.
     *
     * @param read the partitions that it follows for readers
     * @param collections those that it keeps, unless it is for a labeler, which has to know even of dropped ones
     */
    public record Use(Set<Integer> read, boolean labeler, Predicate<CollectionInfo> collections) {
        public static final Use LABELER = new Use(Set.of(), true, collection -> true);

        boolean readers() {
            return !read.isEmpty();
        }
    }

    private final Cluster cluster;
    private final Catalog catalog;
    private final Use use;
    private final Supplier<NodeStore> opener;
    private final Map<Integer, PartitionFollower> followers = new ConcurrentHashMap<>();
    private final Set<Integer> leased = new HashSet<>();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final Worker upkeep;
    private volatile NodeStore store;
    private volatile LongConsumer onWrite = sentAtMs -> {};
    private Set<Integer> warming = Set.of();
    private long followAllUntilNanos = System.nanoTime();
    private long catalogPosition;
    private boolean closed;

    public LogCopy(Cluster cluster, Catalog catalog, Use use, Supplier<NodeStore> opener) {
        this.cluster = cluster;
        this.catalog = catalog;
        this.use = use;
        this.opener = opener;
        store = open();
        followTheRest();
        upkeep = Worker.every("store-upkeep", UPKEEP_INTERVAL, this::keepUp);
    }

    /** Another one after damage has been found. */
    public NodeStore store() {
        return store;
    }

    /** Whether snapshots have everything that the log had when the store was opened. */
    public boolean isCaughtUp() {
        NodeStore current = store;
        return current.shown(0).isPresent() && !current.damage().isFound();
    }

    /** Has a copy that is only for a labeler follow the other partitions too, for a time. */
    public synchronized void followAll(Duration time) {
        followAllUntilNanos = System.nanoTime() + time.toNanos();
        followTheRest();
    }

    /** Has it follow these partitions too, and no longer those of the last call, so that a lease on one will be quick. */
    public synchronized void warmUp(Set<Integer> partitions) {
        warming = partitions;
        followTheRest();
    }

    /** Whether a follower has read all that the partition had when it began. */
    public boolean isWarm(int partition) {
        PartitionFollower follower = followers.get(partition);
        return follower != null && follower.hasCaughtUp();
    }

    /** The committed records that the followers have yet to read. */
    public long lag() {
        return followers.values().stream().mapToLong(PartitionFollower::lag).sum();
    }

    /** Runs the listener, on any thread, after writes have become visible. */
    public void onPublish(Runnable listener) {
        listeners.add(listener);
    }

    /** Sets who hears when a write that has just been applied was sent to its labeler. */
    public void onWrite(LongConsumer listener) {
        onWrite = listener;
    }

    /**
     * Catches a partition up with the log, which must have no other writer by now, and leaves it to the caller. Gives up
     * with a {@link WakeupException} if told to stop on the way.
     */
    public Lease lease(int partition, BooleanSupplier stopping) {
        Lease lease = take(partition, stopping);
        try (ChangeFollower follower = new ChangeFollower(cluster, lease.store, partition, this::wants)) {
            for (Duration wait = Duration.ZERO; !follower.poll(wait); wait = Duration.ofMillis(50)) {
                if (stopping.getAsBoolean() || lease.store.damage().isFound()) {
                    throw new WakeupException();
                }
            }
            return lease;
        } catch (RuntimeException | Error e) {
            lease.close();
            throw e;
        }
    }

    private synchronized Lease take(int partition, BooleanSupplier stopping) {
        try {
            while (store.damage().isFound() || leased.contains(partition)) {
                if (stopping.getAsBoolean()) {
                    throw new WakeupException();
                }
                wait(UPKEEP_INTERVAL.toMillis());
            }
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        leased.add(partition);
        stopFollowing(partition);
        return new Lease(partition);
    }

    private boolean wants(Change.OfDocument change) {
        Optional<CollectionInfo> collection = catalog.byId(change.document().collection());
        return use.labeler()
                ? use.readers() || !(change instanceof Change.OfNotice)
                : collection.filter(use.collections()).isPresent();
    }

    private NodeStore open() {
        NodeStore opened = opener.get();
        if (use.readers()) {
            opened.publishOnlyWhole(use.read());
        }
        opened.onPublish(() -> listeners.forEach(Runnable::run));
        catalogPosition = -1;
        return opened;
    }

    private synchronized void followTheRest() {
        NodeStore current = store;
        for (int number = 0; !closed && number < cluster.partitions(); number++) {
            if (follows(number) && !leased.contains(number)) {
                followers.computeIfAbsent(
                        number,
                        partition -> new PartitionFollower(
                                current,
                                partition,
                                () -> new ChangeFollower(cluster, current, partition, this::wants),
                                sentAtMs -> onWrite.accept(sentAtMs)));
            }
        }
    }

    private synchronized boolean follows(int partition) {
        return use.read().contains(partition)
                || warming.contains(partition)
                || System.nanoTime() - followAllUntilNanos < 0;
    }

    private synchronized void stopFollowing() {
        followers.values().forEach(PartitionFollower::close);
        followers.clear();
    }

    private void stopFollowing(int partition) {
        Optional.ofNullable(followers.remove(partition)).ifPresent(PartitionFollower::close);
    }

    private void keepUp() {
        synchronized (this) {
            List.copyOf(followers.keySet()).stream()
                    .filter(partition -> !follows(partition))
                    .forEach(this::stopFollowing);
        }
        if (store.damage().isFound()) {
            renew();
        } else if (catalogPosition != catalog.position()) {
            catalogPosition = catalog.position();
            List<Long> dropped = store.collections().stream()
                    .filter(id -> catalog.byId(id).isEmpty())
                    .toList();
            dropped.forEach(use.labeler() ? store::retire : store::drop);
            if (!dropped.isEmpty()) {
                store.publish();
            }
        }
    }

    /** Does nothing while a labeler has yet to notice the damage. */
    private synchronized void renew() {
        if (leased.isEmpty()) {
            stopFollowing();
            store.close();
            store = open();
            followTheRest();
            notifyAll();
        }
    }

    /** The leases must be closed first. */
    @Override
    public void close() {
        upkeep.close();
        synchronized (this) {
            closed = true;
            stopFollowing();
        }
        store.close();
    }

    /** The right to write one partition of the store. For one thread, which closes it if the store is found damaged. */
    public final class Lease implements AutoCloseable {
        private final NodeStore store = LogCopy.this.store;
        private final int partition;

        private Lease(int partition) {
            this.partition = partition;
        }

        public NodeStore store() {
            return store;
        }

        /**
         * Applies and publishes a transaction that the log has.
         *
         * @param offset the one after its checkpoint
         * @param sentAtMs when its first write was sent
         */
        public void apply(List<Change> changes, Commit checkpoint, long offset, long sentAtMs) {
            List<Change> all = new ArrayList<>(changes);
            if (use.readers()) {
                checkpoint.getNoticesList().forEach(notice -> all.add(new Change.OfNotice(notice)));
            }
            long events = checkpoint.getEvents();
            long noticesFrom = use.readers() ? store.position(partition).noticesFrom() : events;
            store.apply(
                    all,
                    new LogPosition(
                            partition,
                            offset,
                            events,
                            noticesFrom,
                            System.currentTimeMillis(),
                            checkpoint.getHeldMap()),
                    true);
            store.publish();
            onWrite.accept(sentAtMs);
        }

        @Override
        public void close() {
            synchronized (LogCopy.this) {
                leased.remove(partition);
                followTheRest();
                LogCopy.this.notifyAll();
            }
        }
    }
}
