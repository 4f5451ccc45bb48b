package io.sapwood.labeling.write;

import io.sapwood.labeling.edit.Edited;
import io.sapwood.labeling.prepare.DocumentChange;
import io.sapwood.labeling.prepare.Preconditions;
import io.sapwood.labeling.prepare.Prepared;
import io.sapwood.model.catalog.Retention;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.log.QueryOutcomes;
import io.sapwood.model.log.Token;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.DocumentVersion;
import io.sapwood.model.wire.LoadChunk;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.Reply;
import io.sapwood.model.wire.Stamp;
import io.sapwood.model.wire.Written;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What one event does to a transaction: the documents' new heads, their notices, and its receipt and answer. */
final class Write {
    /** A generation up to this size is deleted with its head; a larger one is left to the sweeper. */
    private static final int SMALL_GENERATION_BLOCKS = 64;

    private static final int MAX_BLOCKS_TOLD = 100;

    private final NodeEvent event;
    private final long offset;
    private final long timeMs;
    private final Chronicle chronicle;
    private final Transaction transaction;
    private final Sweeper sweeper;
    private final Labeling labeling;
    private final List<Notice.Builder> notices = new ArrayList<>(1);

    /** @param offset at which it takes effect: its own, or a later one if it has been held back */
    Write(
            NodeEvent event,
            long offset,
            Retention retention,
            Transaction transaction,
            Sweeper sweeper,
            Labeling labeling) {
        timeMs = labeling.clock().millis();
        chronicle = new Chronicle(event.getCollectionId(), retention, transaction);
        this.event = event;
        this.offset = offset;
        this.transaction = transaction;
        this.sweeper = sweeper;
        this.labeling = labeling;
    }

    /** What this partition has kept of the first time, if the event repeats a write that succeeded. */
    Optional<Receipt> receipt() {
        Conditions conditions = event.getConditions();
        return conditions.getIdempotencyKey().isEmpty()
                ? Optional.empty()
                : transaction
                        .receipt(Transaction.keyOf(event), conditions.getIdempotencyKey())
                        .map(receipt -> Preconditions.checkRepeat(conditions, receipt));
    }

    /** For a load or a deletion: the first answer, if the event is a repeat. Throws if it is not, and its conditions fail. */
    Optional<Reply.Builder> repeat() {
        Optional<Receipt> receipt = receipt();
        if (receipt.isEmpty()) {
            Preconditions.checkVersion(event.getConditions(), transaction.entry(Transaction.keyOf(event)));
        }
        return receipt.map(kept -> Reply.newBuilder().setWritten(kept.getWritten()));
    }

    /** Makes a load, which is staged or known as a difference, the document. */
    Reply.Builder load(IncomingDocument load, LoadChunk last) {
        String token = token();
        UnaryOperator<DocumentHead.Builder> withDoctype = head -> last.hasDoctype()
                ? head.setDoctype(last.getDoctype().toBuilder().clearWarnings())
                : head.clearDoctype();
        Written.Builder written = load.difference()
                .map(difference ->
                        resend(difference.before(), difference.after().withHead(withDoctype)))
                .orElseGet(() -> store(load.document, withDoctype.apply(load.head())));
        return Reply.newBuilder()
                .setWritten(
                        conclude(token, written.addAllWarnings(last.getDoctype().getWarningsList()), 1));
    }

    Reply.Builder delete() {
        return Reply.newBuilder().setWritten(conclude(token(), delete(Transaction.keyOf(event)), 1));
    }

    /** Removes some of the past of the event's document. Empty if more is left, for which the event comes again. */
    Optional<Reply.Builder> purge() {
        String token = token();
        DocumentKey key = Transaction.keyOf(event);
        long version = newestVersion(key);
        if (version == 0) {
            throw StoredCollection.notFound(key.name());
        }
        transaction.reserve(key);
        sweeper.visit(key.collection());
        if (!chronicle.purge(key)) {
            transaction.forward(transaction.partition(), event);
            return Optional.empty();
        }
        return Optional.of(Reply.newBuilder()
                .setWritten(Written.newBuilder().setVersion(version).setToken(token)));
    }

    private Written.Builder resend(StoredDocument before, Edited after) {
        DocumentHead old = before.entry().head();
        if (after.effects().isEmpty()
                && old.getDoctype().equals(after.document().entry().head().getDoctype())) {
            return Written.newBuilder()
                    .setVersion(old.getVersion())
                    .setMatched(1)
                    .setUnchanged(true);
        }
        return edit(before, after, Notice.Kind.STORED).setMatched(1);
    }

    /** Makes a generation, whose blocks have been staged, the document. */
    private Written.Builder store(DocumentKey key, DocumentHead.Builder head) {
        Optional<DocumentEntry> current = transaction.entry(key);
        DocumentHead old = current.map(DocumentEntry::head).orElse(DocumentHead.getDefaultInstance());
        head.setVersion((current.isPresent() ? old.getVersion() : Deletions.recall(key, transaction)) + 1)
                .setIdBase(old.getIdBase() + Math.max(old.getNextId() - 1, 0))
                .setStamp(stamp(Notice.Kind.STORED));
        setHead(key, current, head.getVersion(), head.build());
        return tell(key, Notice.Kind.STORED, head.getVersion(), List.of())
                .setMatched(1)
                .setBlocksWritten(head.getNextBlock())
                .setCreated(current.isEmpty());
    }

    private Written.Builder delete(DocumentKey key) {
        Optional<DocumentEntry> current = transaction.entry(key);
        long version = current.orElseThrow(() -> StoredCollection.notFound(key.name()))
                        .head()
                        .getVersion()
                + 1;
        setHead(key, current, version, null);
        Deletions.remember(key, version, transaction);
        return tell(key, Notice.Kind.DELETED, version, List.of()).setMatched(1);
    }

    /** Commits what an update has come to. Empty if only other shards have anything to write, and so to answer. */
    Optional<Reply.Builder> apply(Prepared.Changes changes) {
        changes.others()
                .forEach((partition, part) -> transaction.forward(
                        partition, event.toBuilder().setShardPart(part).build()));
        if (changes.own().isEmpty() && !changes.others().isEmpty()) {
            return Optional.empty();
        }
        Written written = receipt().map(Receipt::getWritten).orElseGet(() -> {
            if (!event.hasQuery() && !event.hasShardPart()) {
                return conclude(token(), make(changes.own().get(0)), 1);
            }
            return conclude(token(), summary(changes, change -> make(change).getVersion()), changes.parts());
        });
        return Optional.of(Reply.newBuilder().setWritten(written).setParts(changes.parts()));
    }

    /** Answers as {@link #apply} would. */
    Reply.Builder pretend(Prepared.Changes changes) {
        return Reply.newBuilder().setWritten(summary(changes, this::nextVersion).setToken(token()));
    }

    private static Written.Builder summary(Prepared.Changes changes, ToLongFunction<DocumentChange> versionAfter) {
        Written.Builder written =
                Written.newBuilder().setChanged(changes.own().size()).setItems(changes.items());
        for (DocumentChange change : changes.own()) {
            long version = versionAfter.applyAsLong(change);
            if (written.getDocumentsCount() < QueryOutcomes.MAX_DOCUMENTS_TOLD) {
                written.addDocuments(DocumentVersion.newBuilder()
                        .setDocument(change.key().name())
                        .setVersion(version));
            }
        }
        return written;
    }

    private long nextVersion(DocumentChange change) {
        return change instanceof DocumentChange.Edit edit ? edit.after().version() : newestVersion(change.key()) + 1;
    }

    /** That of the document or of its deletion, or 0 if there has never been one. */
    private long newestVersion(DocumentKey key) {
        return transaction
                .entry(key)
                .map(entry -> entry.head().getVersion())
                .orElseGet(() -> transaction.records().deletedAt(key));
    }

    private Written.Builder make(DocumentChange change) {
        if (change instanceof DocumentChange.Edit edit) {
            return edit(edit.before(), edit.after(), Notice.Kind.UPDATED)
                    .setMatched(edit.after().matched());
        } else if (change instanceof DocumentChange.Store store) {
            long generation = ThreadLocalRandom.current().nextLong();
            store.document()
                    .blocks()
                    .forEach(block -> transaction.add(Change.OfBlock.added(store.key(), generation, block)));
            return store(store.key(), store.document().head().toBuilder().setGeneration(generation));
        }
        return delete(change.key());
    }

    private Written.Builder edit(StoredDocument before, Edited edited, Notice.Kind kind) {
        Edited after = edited.withHead(head -> head.setStamp(stamp(kind)));
        chronicle.edited(before, after.document());
        transaction.edit(before, after);
        return tell(before.entry().key(), kind, after.version(), after.effects())
                .setRelabeled(after.relabeled())
                .setBlocksWritten(after.blocksWritten())
                .addAllBlocks(
                        after.blocks().stream().sorted().limit(MAX_BLOCKS_TOLD).toList());
    }

    private Stamp stamp(Notice.Kind kind) {
        return Stamp.newBuilder()
                .setEvents(offset + 1)
                .setTimeMs(timeMs)
                .setKind(kind)
                .build();
    }

    private Written.Builder tell(DocumentKey key, Notice.Kind kind, long version, List<Notice.Effect> effects) {
        notices.add(Notice.newBuilder()
                .setOffset(offset)
                .setCollection(key.collection())
                .setDocument(key.name())
                .setKind(kind)
                .setVersion(version)
                .addAllEffects(effects)
                .setIndex(notices.size()));
        return Written.newBuilder().setVersion(version);
    }

    private Written conclude(String token, Written.Builder outcome, int parts) {
        sweeper.expect(event.getCollectionId(), chronicle.expiry(timeMs));
        notices.forEach(notice -> transaction.announce(
                notice.setMore(notice.getIndex() < notices.size() - 1).build()));
        Written written = outcome.setToken(token).build();
        Conditions conditions = event.getConditions();
        if (!conditions.getIdempotencyKey().isEmpty()) {
            Receipt receipt = Receipt.newBuilder()
                    .setFingerprint(conditions.getFingerprint())
                    .setWritten(written)
                    .setWrittenAtMs(timeMs)
                    .setParts(parts)
                    .build();
            transaction.add(new Change.OfReceipt(Transaction.keyOf(event), conditions.getIdempotencyKey(), receipt));
        }
        return written;
    }

    /** It may fail, and so comes before anything is changed. */
    private String token() {
        return new Token(
                        labeling.catalog().awaitCreation(event.getCollectionId()),
                        Map.of(transaction.partition(), offset + 1))
                .toString();
    }

    private void setHead(DocumentKey key, Optional<DocumentEntry> current, long version, @Nullable DocumentHead head) {
        Stamp stamp = head == null ? stamp(Notice.Kind.DELETED) : head.getStamp();
        boolean isKept = chronicle.replaced(key, version, stamp, current.map(DocumentEntry::head));
        transaction.add(new Change.OfHead(key, head));
        current.filter(old -> !isKept).ifPresent(old -> {
            if (old.head().getNextBlock() > SMALL_GENERATION_BLOCKS) {
                sweeper.visit(key.collection());
                return;
            }
            List<Change> deletions = new ArrayList<>();
            transaction
                    .records()
                    .deleteBlocks(key, old.head().getGeneration(), old.serial(), deletions, SMALL_GENERATION_BLOCKS);
            deletions.forEach(transaction::add);
        });
    }
}
