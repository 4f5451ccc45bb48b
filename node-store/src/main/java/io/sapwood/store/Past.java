package io.sapwood.store;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Step;
import io.sapwood.store.column.Columns;
import io.sapwood.store.posting.PostingOverlay;
import io.sapwood.store.tree.DocumentEntry;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one collection at one point of its history: the documents that have been written since, and what has been
 * derived for its readers. It holds for every snapshot, as each only adds writes. Safe for any thread.
 */
final class Past implements AutoCloseable {

    /** A document as it was. It has no head if it did not exist. */
    record Then(int partition, Optional<DocumentHead> head) {}

    final NavigableMap<String, Then> written = new ConcurrentSkipListMap<>(DocumentEntry.NAME_ORDER);

    /** By partition, the count of node events up to which {@link #written} is complete. */
    private final Map<Integer, Long> known;

    private @Nullable Counts counts;
    private @Nullable Columns columns;
    private boolean lacksColumns;
    private @Nullable PostingOverlay overlay;
    private WeakReference<Object> overlayBase = new WeakReference<>(null);

    Past(Map<Integer, Long> events) {
        known = new ConcurrentHashMap<>(events);
    }

    /** Notes the writes that a snapshot has beyond those that are known. */
    void catchUp(Snapshot snapshot, long collection) {
        for (int partition : List.copyOf(known.keySet())) {
            History history = snapshot.partition(partition).history(collection);
            long shown = snapshot.position(partition).events();
            history.forEachAfter(requireNonNull(known.get(partition)), write -> {
                written.computeIfAbsent(write.document(), name -> {
                    Optional<Step> step = history.step(name, write.version());
                    return new Then(partition, step.filter(Step::hasBefore).map(Step::getBefore));
                });
                return true;
            });
            known.merge(partition, shown, Math::max);
        }
    }

    synchronized Counts counts(Supplier<Counts> count) {
        if (counts == null) {
            counts = count.get();
        }
        return counts;
    }

    /** False once it is known that there will be no columns. */
    synchronized boolean mayHaveColumns() {
        return !lacksColumns;
    }

    /** Null unless they have been derived. The caller closes them. */
    synchronized @Nullable Columns columns() {
        return columns == null ? null : columns.share();
    }

    /** As {@link #columns()}, after deriving them if nobody has tried. */
    synchronized @Nullable Columns columns(Supplier<@Nullable Columns> derive) {
        if (columns == null && !lacksColumns) {
            columns = derive.get();
            lacksColumns = columns == null;
        }
        return columns();
    }

    /** @param base stands for the stored postings to which it applies */
    @SuppressWarnings("ReferenceEquality")
    synchronized PostingOverlay overlay(Object base, Supplier<PostingOverlay> derive) {
        if (overlay == null || overlayBase.get() != base) {
            overlay = null;
            overlay = derive.get();
            overlayBase = new WeakReference<>(base);
        }
        return overlay;
    }

    /** Readers keep the columns that they hold. */
    @Override
    public synchronized void close() {
        lacksColumns = true;
        if (columns != null) {
            columns.close();
            columns = null;
        }
    }
}
