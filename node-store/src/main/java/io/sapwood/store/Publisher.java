package io.sapwood.store;

import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.Trees;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Knows how far each partition has been applied and how far readers see it, and moves the second up to the first. A
 * publication never falls inside a commit. Safe for any thread.
 */
final class Publisher {
    private final Database database;
    private final CollectionStates collections;
    private final @Nullable SegmentKeeper segments;
    private final Trees trees;
    private final Published published;
    private final Pasts pasts = new Pasts();
    private final Map<Integer, LogPosition> applied = new ConcurrentHashMap<>();
    /** The partitions in which a document may be between versions. */
    private final Set<Integer> halfway = new HashSet<>();
    /** Notified of each publication. Those who wait for one are not held up by commits. */
    private final Object news = new Object();

    private volatile @Nullable Map<Integer, LogPosition> shown;
    private volatile Runnable listener = () -> {};
    private Set<Integer> shownHalfway = Set.of();
    private boolean onlyWhole;

    Publisher(Database database, CollectionStates collections, @Nullable SegmentKeeper segments, Trees trees) {
        this.database = database;
        this.collections = collections;
        this.segments = segments;
        this.trees = trees;
        try (View.Scan scan = database.latest().scan(Family.RECORDS, Keys.positions())) {
            while (scan.next()) {
                reached(LogPosition.decode(scan.value()));
            }
        }
        published = new Published(database.snapshot(), revisions());
    }

    synchronized void publishOnlyWhole(Collection<Integer> partitions) {
        onlyWhole = true;
        halfway.addAll(partitions);
    }

    void onPublish(Runnable newListener) {
        listener = newListener;
    }

    /** Runs what a publication must show all of or none of. Only one such runs at a time. */
    synchronized void betweenPublications(Runnable commit) {
        commit.run();
    }

    /** Says that a document of the partition may from now on be between versions. */
    synchronized void unsettle(int partition) {
        halfway.add(partition);
    }

    /** Says that every document of the partition has come, by these transitions, to one of its versions. */
    synchronized void settle(int partition, Transitions transitions) {
        published.whenUnread(transitions.settle(trees, database.latest(), published.nextNumber()));
        halfway.remove(partition);
    }

    void reached(LogPosition position) {
        applied.put(position.partition(), position);
    }

    LogPosition applied(int partition) {
        return applied.getOrDefault(partition, LogPosition.start(partition));
    }

    void publish() {
        synchronized (this) {
            if (onlyWhole && !halfway.isEmpty()) {
                return;
            }
            published.replace(database.snapshot(), revisions());
            shown = Map.copyOf(applied);
            shownHalfway = Set.copyOf(halfway);
            if (segments != null) {
                segments.published();
            }
        }
        synchronized (news) {
            news.notifyAll();
        }
        listener.run();
    }

    private Map<Long, SnapshotState.Shown> revisions() {
        Map<Long, SnapshotState.Shown> revisions = new HashMap<>();
        collections.forEach(state -> revisions.put(
                state.id(),
                new SnapshotState.Shown(
                        state.paths(),
                        segments == null || state.isRetired() ? null : segments.revision(state),
                        state::newIndexers)));
        return revisions;
    }

    Optional<LogPosition> shown(int partition) {
        return Optional.ofNullable(shown).map(all -> all.getOrDefault(partition, LogPosition.start(partition)));
    }

    boolean awaitShown(int partition, Duration timeout) throws InterruptedException {
        Optional<LogPosition> wanted = Optional.of(applied(partition));
        long deadline = System.nanoTime() + timeout.toNanos();
        synchronized (news) {
            while (!shown(partition).equals(wanted)) {
                long leftNanos = deadline - System.nanoTime();
                if (leftNanos <= 0) {
                    return false;
                }
                TimeUnit.NANOSECONDS.timedWait(news, leftNanos);
            }
        }
        return true;
    }

    Snapshot snapshot() {
        return new Snapshot(published.acquire(), trees, pasts);
    }

    synchronized Optional<Snapshot> snapshotWith(Map<Integer, Long> events) {
        boolean has = events.entrySet().stream()
                .allMatch(wanted -> !shownHalfway.contains(wanted.getKey())
                        && shown(wanted.getKey())
                                .filter(at -> at.events() >= wanted.getValue())
                                .isPresent());
        return has ? Optional.of(snapshot()) : Optional.empty();
    }

    /** Waits for open snapshots to be closed. */
    void close() {
        published.close();
        pasts.close();
    }
}
