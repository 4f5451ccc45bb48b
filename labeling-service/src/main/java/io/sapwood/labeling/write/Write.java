package io.sapwood.labeling.write;

import io.sapwood.labeling.edit.Edited;
import io.sapwood.labeling.prepare.DocumentChange;
import io.sapwood.labeling.prepare.Preconditions;
import io.sapwood.labeling.prepare.Prepared;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.log.QueryOutcomes;
import io.sapwood.model.log.Token;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.DocumentVersion;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.Reply;
import io.sapwood.model.wire.Written;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** What one event does to a transaction: the documents' new heads, their notices, and its receipt and answer. */
final class Write {
    /** A generation up to this size is deleted with its head; a larger one is left to the sweeper. */
    private static final int SMALL_GENERATION_BLOCKS = 64;

    private static final int MAX_BLOCKS_TOLD = 100;

    private final NodeEvent event;
    private final long offset;
    private final Transaction transaction;
    private final Sweeper sweeper;
    private final Labeling labeling;
    private final List<Notice.Builder> notices = new ArrayList<>(1);

    /** @param offset at which it takes effect: its own, or a later one if it has been held back */
    Write(NodeEvent event, long offset, Transaction transaction, Sweeper sweeper, Labeling labeling) {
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

    /** Loads or deletes the event's document, unless the event is a repeat or its conditions fail. */
    Reply.Builder replace(Function<DocumentKey, Written.Builder> write) {
        Written written = receipt().map(Receipt::getWritten).orElseGet(() -> {
            DocumentKey key = Transaction.keyOf(event);
            Preconditions.checkVersion(event.getConditions(), transaction.entry(key));
            return conclude(token(), write.apply(key), 1);
        });
        return Reply.newBuilder().setWritten(written);
    }

    /** Makes a generation, whose blocks have been staged, the document. */
    Written.Builder store(DocumentKey key, DocumentHead.Builder head) {
        Optional<DocumentEntry> current = transaction.entry(key);
        DocumentHead old = current.map(DocumentEntry::head).orElse(DocumentHead.getDefaultInstance());
        head.setVersion((current.isPresent() ? old.getVersion() : Deletions.recall(key, transaction)) + 1)
                .setIdBase(old.getIdBase() + Math.max(old.getNextId() - 1, 0));
        setHead(key, current, head.build());
        return tell(key, Notice.Kind.STORED, head.getVersion(), List.of())
                .setMatched(1)
                .setBlocksWritten(head.getNextBlock())
                .setCreated(current.isEmpty());
    }

    Written.Builder delete(DocumentKey key) {
        Optional<DocumentEntry> current = transaction.entry(key);
        long version = current.orElseThrow(() -> StoredCollection.notFound(key.name()))
                        .head()
                        .getVersion()
                + 1;
        setHead(key, current, null);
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
        return change instanceof DocumentChange.Edit edit
                ? edit.after().version()
                : transaction
                                .entry(change.key())
                                .map(entry -> entry.head().getVersion())
                                .orElseGet(() -> transaction.records().deletedAt(change.key()))
                        + 1;
    }

    private Written.Builder make(DocumentChange change) {
        if (change instanceof DocumentChange.Edit edit) {
            Edited after = edit.after();
            transaction.edit(edit.before(), after);
            return tell(edit.key(), Notice.Kind.UPDATED, after.version(), after.effects())
                    .setMatched(after.matched())
                    .setRelabeled(after.relabeled())
                    .setBlocksWritten(after.blocksWritten())
                    .addAllBlocks(after.blocks().stream()
                            .sorted()
                            .limit(MAX_BLOCKS_TOLD)
                            .toList());
        } else if (change instanceof DocumentChange.Store store) {
            long generation = ThreadLocalRandom.current().nextLong();
            store.document()
                    .blocks()
                    .forEach(block -> transaction.add(Change.OfBlock.added(store.key(), generation, block)));
            return store(store.key(), store.document().head().toBuilder().setGeneration(generation));
        }
        return delete(change.key());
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
        notices.forEach(notice -> transaction.announce(
                notice.setMore(notice.getIndex() < notices.size() - 1).build()));
        Written written = outcome.setToken(token).build();
        Conditions conditions = event.getConditions();
        if (!conditions.getIdempotencyKey().isEmpty()) {
            Receipt receipt = Receipt.newBuilder()
                    .setFingerprint(conditions.getFingerprint())
                    .setWritten(written)
                    .setWrittenAtMs(labeling.clock().millis())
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

    private void setHead(DocumentKey key, Optional<DocumentEntry> current, @Nullable DocumentHead head) {
        transaction.add(new Change.OfHead(key, head));
        current.ifPresent(old -> {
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
