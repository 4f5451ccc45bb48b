package io.sapwood.labeling.write;

import io.sapwood.model.catalog.Retention;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.change.Change;
import io.sapwood.store.NodeStore;
import io.sapwood.store.PartitionRecords;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Deletes from the log, a little with each transaction, what one partition no longer needs: generations that no head
 * names, dropped collections, old receipts and expired history. All of it is found in the store, so a restart forgets nothing.
 */
final class Sweeper {
    private static final int CHANGES_PER_TRANSACTION = 512;
    private static final Duration RECEIPT_LIFETIME = Duration.ofHours(24);
    /** So that steps, which expire as they came, go in bunches. */
    private static final Duration EXPIRY_DELAY = Duration.ofSeconds(2);

    private static final Duration FULL_SWEEP_INTERVAL = Duration.ofMinutes(30);

    private final Labeling labeling;
    private final NodeStore store;
    private final Set<Long> due = new LinkedHashSet<>();
    /** By collection: when its oldest step expires. */
    private final Map<Long, Long> expiries = new HashMap<>();

    private long catalogPosition;
    private long nextFullSweepMs;

    Sweeper(Labeling labeling, NodeStore store) {
        this.store = store;
        this.labeling = labeling;
    }

    /** Has the collection looked at from the next transaction on. */
    void visit(long collection) {
        due.add(collection);
    }

    /** Has the collection looked at by this time. */
    void expect(long collection, long timeMs) {
        if (timeMs < Long.MAX_VALUE) {
            expiries.merge(collection, timeMs, Math::min);
        }
    }

    boolean hasWork() {
        return !due.isEmpty();
    }

    /** Must come first in a transaction: it reads the snapshot, and would not see what events have changed since. */
    void sweep(Transaction transaction, PartitionRecords.Staged staged) {
        long nowMs = labeling.clock().millis();
        if (nowMs >= nextFullSweepMs) {
            nextFullSweepMs = nowMs + FULL_SWEEP_INTERVAL.toMillis();
            store.collections().forEach(collection -> expect(collection, 0));
            due.addAll(store.collections());
        }
        if (catalogPosition != labeling.catalog().position()) {
            catalogPosition = labeling.catalog().position();
            store.collections().stream().filter(this::isDropped).forEach(due::add);
            store.collections().forEach(collection -> expect(collection, 0));
        }
        if (sweepHistory(transaction, nowMs)) {
            return;
        }
        PartitionRecords records = transaction.records();
        List<Change> deletions = new ArrayList<>();
        for (Iterator<Long> each = due.iterator(); each.hasNext() && deletions.isEmpty(); ) {
            long collection = each.next();
            boolean dropped = isDropped(collection);
            records.deleteUnnamed(collection, staged, deletions, CHANGES_PER_TRANSACTION);
            records.deleteReceipts(
                    collection,
                    dropped ? Long.MAX_VALUE : nowMs - RECEIPT_LIFETIME.toMillis(),
                    deletions,
                    CHANGES_PER_TRANSACTION);
            if (dropped) {
                records.deleteHeads(collection, deletions, CHANGES_PER_TRANSACTION);
                records.forgetDeletions(collection, deletions, CHANGES_PER_TRANSACTION);
            }
            if (deletions.isEmpty()) {
                each.remove();
                if (dropped) {
                    store.dropIfSwept(collection);
                }
            }
        }
        deletions.forEach(transaction::add);
    }

    /** True if it has removed anything. The generations that this frees are found in the next snapshot. */
    private boolean sweepHistory(Transaction transaction, long nowMs) {
        for (long collection : List.copyOf(expiries.keySet())) {
            if (expiries.getOrDefault(collection, nowMs) <= nowMs - EXPIRY_DELAY.toMillis()) {
                Chronicle chronicle =
                        new Chronicle(collection, retention(collection, transaction.partition()), transaction);
                expiries.remove(collection);
                expect(collection, chronicle.sweep(nowMs));
                if (chronicle.hasRemoved()) {
                    visit(collection);
                    return true;
                }
            }
        }
        return false;
    }

    private Retention retention(long collection, int partition) {
        return labeling.catalog()
                .byId(collection)
                .filter(info -> new Shards(info, labeling.partitions()).all().anyMatch(own -> own == partition))
                .map(info -> info.settings().history())
                .orElse(Retention.NONE);
    }

    private boolean isDropped(long collection) {
        return labeling.catalog().byId(collection).isEmpty();
    }
}
