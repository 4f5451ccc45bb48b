package io.sapwood.labeling.write;

import io.sapwood.model.change.Change;
import io.sapwood.store.NodeStore;
import io.sapwood.store.PartitionRecords;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Deletes from the log, a little with each transaction, what one partition no longer needs: generations that no head
 * names, dropped collections, and old receipts. All of it is found in the store, so a restart forgets nothing.
 */
final class Sweeper {
    private static final int CHANGES_PER_TRANSACTION = 512;
    private static final Duration RECEIPT_LIFETIME = Duration.ofHours(24);
    private static final Duration FULL_SWEEP_INTERVAL = Duration.ofMinutes(30);

    private final Labeling labeling;
    private final NodeStore store;
    private final Set<Long> due = new LinkedHashSet<>();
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

    boolean hasWork() {
        return !due.isEmpty();
    }

    /** Must come first in a transaction: it reads the snapshot, and would not see what events have changed since. */
    void sweep(Transaction transaction, PartitionRecords.Staged staged) {
        long nowMs = labeling.clock().millis();
        if (nowMs >= nextFullSweepMs) {
            nextFullSweepMs = nowMs + FULL_SWEEP_INTERVAL.toMillis();
            due.addAll(store.collections());
        }
        if (catalogPosition != labeling.catalog().position()) {
            catalogPosition = labeling.catalog().position();
            store.collections().stream().filter(this::isDropped).forEach(due::add);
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

    private boolean isDropped(long collection) {
        return labeling.catalog().byId(collection).isEmpty();
    }
}
