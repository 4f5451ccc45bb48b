package io.sapwood.labeling.write;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.block.Block;
import io.sapwood.model.catalog.Retention;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Horizon;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Stamp;
import io.sapwood.model.wire.Step;
import io.sapwood.store.History;
import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the history of one collection in one transaction: adds a step for each write, and removes the steps that have expired
 * or are purged.
 *
 * <p>The horizon says which steps count. A write that leaves no step removes it, so a history never has a hole. Steps go
 * oldest first, so each that is left can be read back to from the present.
 */
final class Chronicle {
    /** About what one transaction removes. */
    private static final int MOST_CHANGES = 4_096;

    private final long collection;
    private final Retention retention;
    private final Transaction transaction;
    private int removed;

    Chronicle(long collection, Retention retention, Transaction transaction) {
        this.collection = collection;
        this.retention = retention;
        this.transaction = transaction;
    }

    /** Keeps the images that an edit has replaced. */
    void edited(StoredDocument before, StoredDocument after) {
        DocumentHead old = before.entry().head();
        DocumentHead head = after.entry().head();
        if (!begin(head.getStamp().getEvents() - 1, head.getStamp().getTimeMs())) {
            return;
        }
        DocumentKey key = before.entry().key();
        Step.Builder step = Step.newBuilder().setStamp(head.getStamp()).setBefore(old);
        List<Block> blocks = Arrays.stream(before.blocksNotSharedWith(after))
                .mapToObj(before::bareBlock)
                .toList();
        for (Block block : blocks) {
            transaction.add(
                    new Change.OfPastBlock(old.getVersion(), Change.OfBlock.added(key, old.getGeneration(), block)));
            step.addBlocksBuilder().setNumber(block.number()).setBytes(block.image().length);
        }
        transaction.add(new Change.OfStep(key, head.getVersion(), step.build()));
    }

    /** Notes a new generation or a deletion. True if the generation before it has to stay. */
    boolean replaced(DocumentKey key, long version, Stamp stamp, Optional<DocumentHead> before) {
        if (!begin(stamp.getEvents() - 1, stamp.getTimeMs())) {
            return false;
        }
        Step.Builder step = Step.newBuilder().setStamp(stamp).setKeepsGeneration(before.isPresent());
        before.ifPresent(step::setBefore);
        transaction.add(new Change.OfStep(key, version, step.build()));
        return true;
    }

    /** When a step of this time will have expired. */
    long expiry(long timeMs) {
        return retention.isOn() ? timeMs + retention.duration().toMillis() : Long.MAX_VALUE;
    }

    /** Starts or ends the history as the setting says, after so many node events. True if there is one. */
    private boolean begin(long events, long nowMs) {
        if (retention.isOn() != transaction.horizon(collection).isPresent()) {
            transaction.add(new Change.OfHorizon(collection, retention.isOn() ? firstHorizon(events, nowMs) : null));
            removed += retention.isOn() ? 0 : 1;
        }
        return retention.isOn();
    }

    boolean hasRemoved() {
        return removed > 0;
    }

    /**
     * Removes some of the steps that have expired or no longer count, and moves the horizon past them.
     *
     * @return the time at which there will be more to remove
     */
    long sweep(long nowMs) {
        begin(transaction.snapshot().position(transaction.partition()).events(), nowMs);
        Horizon.Builder horizon =
                transaction.horizon(collection).map(Horizon::toBuilder).orElse(null);
        long[] next = {Long.MAX_VALUE};
        history().forEachAfter(0, write -> {
            boolean counts = horizon != null && write.events() > horizon.getEvents();
            if (counts && retention.keeps(write.timeMs(), nowMs)) {
                next[0] = expiry(write.timeMs());
                return false;
            } else if (counts) {
                requireNonNull(horizon).setEvents(write.events()).setTimeMs(write.timeMs());
            }
            DocumentKey key = new DocumentKey(collection, write.document());
            remove(
                    key,
                    write.version(),
                    history().step(key.name(), write.version()).orElseThrow(),
                    null);
            return removed < MOST_CHANGES;
        });
        if (removed > 0 && horizon != null) {
            transaction.add(new Change.OfHorizon(collection, horizon.build()));
        }
        return removed < MOST_CHANGES ? next[0] : 0;
    }

    /**
     * Removes the oldest steps of a document. The last of them stays, with nothing before it, so that the document seems to
     * begin there. False if more are left.
     */
    boolean purge(DocumentKey key) {
        transaction
                .horizon(collection)
                .ifPresent(horizon -> transaction.add(new Change.OfHorizon(
                        collection,
                        horizon.toBuilder().setPurges(horizon.getPurges() + 1).build())));
        for (OptionalLong next = history().stepAfter(key.name(), 0); next.isPresent(); ) {
            long version = next.getAsLong();
            Step step = history().step(key.name(), version).orElseThrow();
            next = history().stepAfter(key.name(), version);
            boolean isLast = next.isEmpty() || removed >= MOST_CHANGES;
            boolean stays = isLast && step.getStamp().getKind() != Notice.Kind.DELETED;
            remove(
                    key,
                    version,
                    step,
                    stays ? Step.newBuilder().setStamp(step.getStamp()).build() : null);
            if (isLast) {
                return next.isEmpty();
            }
        }
        return true;
    }

    private Horizon firstHorizon(long events, long nowMs) {
        Optional<Horizon> lastWrite = transaction.hasTouched(collection)
                ? Optional.empty()
                : history().lastWrite();
        return lastWrite.orElseGet(
                () -> Horizon.newBuilder().setEvents(events).setTimeMs(nowMs).build());
    }

    private void remove(DocumentKey key, long version, Step step, @Nullable Step remainder) {
        DocumentHead before = step.getBefore();
        for (Step.PastBlock block : step.getBlocksList()) {
            transaction.add(new Change.OfPastBlock(
                    before.getVersion(),
                    new Change.OfBlock(key, before.getGeneration(), block.getNumber(), null, block.getBytes())));
        }
        transaction.add(new Change.OfStep(key, version, remainder));
        removed += 1 + step.getBlocksCount();
    }

    private History history() {
        return transaction.records().history(collection);
    }
}
