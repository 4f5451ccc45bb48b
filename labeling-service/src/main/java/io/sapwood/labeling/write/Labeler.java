package io.sapwood.labeling.write;

import io.sapwood.labeling.edit.Edited;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.LoadChunk;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.Reply;
import io.sapwood.model.wire.Update;
import io.sapwood.model.wire.UpdatePart;
import io.sapwood.model.wire.Written;
import io.sapwood.store.NodeStore;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.rocks.StoreException;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one writer of the documents of a partition. It turns each node event into label changes and an answer. Used by one
 * thread, and thrown away if a transaction fails.
 */
public final class Labeler {
    private static final Logger LOG = LoggerFactory.getLogger(Labeler.class);

    /** A generation up to this size is deleted with its head; a larger one is left to the sweeper. */
    private static final int SMALL_GENERATION_BLOCKS = 64;

    private static final int MAX_BLOCKS_TOLD = 100;

    private final Labeling labeling;
    private final int partition;
    private final Sweeper sweeper;
    private boolean yielded;
    private final NodeStore store;
    private final Uploads uploads;

    public Labeler(Labeling labeling, NodeStore store, int partition) {
        this.labeling = labeling;
        this.store = store;
        this.partition = partition;
        sweeper = new Sweeper(labeling, store);
        uploads = new Uploads(store.backlog(), sweeper);
    }

    /** Whether a transaction is worth starting even without events. */
    public boolean hasWork() {
        return sweeper.hasWork() || uploads.canStage();
    }

    /** Whether chunks of loads are yet to be answered. */
    public boolean isLoading() {
        return uploads.owesAnswers();
    }

    /** Starts a transaction, with whatever sweeping is due. */
    public Transaction begin(Snapshot snapshot) {
        uploads.abandonSilent(labeling.clock().millis());
        Transaction transaction = new Transaction(snapshot, partition);
        sweeper.sweep(transaction, (document, generation) -> uploads.isStaging(generation));
        return transaction;
    }

    /** False if the event must wait for a later transaction. */
    public boolean admits(NodeEvent event, Transaction transaction) {
        return (event.hasLoad() && !event.getLoad().getLast()) ? !uploads.isFull() : transaction.admits(event);
    }

    /** Adds a slice of the loads under way. A transaction with updates goes without, unless the one before did too. */
    public void stage(Transaction transaction) {
        if (transaction.updates() > 0) {
            uploads.makeWay();
        }
        yielded = !yielded && transaction.updates() > 0;
        if (!yielded) {
            uploads.stage(transaction, (event, work) -> attempt(event, transaction, work));
        }
    }

    /** Handles the event at an offset. A refusal is an answer like any other, and leaves the transaction sound. */
    public void take(NodeEvent event, long offset, Transaction transaction) {
        FormatException.checkVersion("A node event", event.getFormat(), Topics.EVENT_FORMAT);
        if (event.hasAbandon()) {
            uploads.abandon(event.getRequestId());
            return;
        }
        if (event.hasRefused()) {
            transaction.answer(event, Reply.newBuilder().setProblem(event.getRefused()));
            return;
        }
        Optional<CollectionInfo> collection = labeling.catalog().byId(event.getCollectionId());
        attempt(event, transaction, () -> {
            Settings settings = collection
                    .orElseThrow(() -> Catalog.notFound(event.getCollection()))
                    .settings();
            if (!onlyDeletes(event)) {
                labeling.room().require();
            }
            new Write(event, offset, settings, transaction).run().ifPresent(reply -> transaction.answer(event, reply));
        });
    }

    /** Answers an event without looking at what it asks for. */
    public void refuse(NodeEvent event, SapwoodException refusal, Transaction transaction) {
        uploads.abandon(event.getRequestId());
        transaction.answer(event, Reply.newBuilder().setProblem(refusal.toProblem()));
    }

    private static boolean onlyDeletes(NodeEvent event) {
        return event.hasDelete()
                || (event.hasUpdate()
                        && event.getUpdate().getOperationsList().stream()
                                .allMatch(operation -> operation.getKind() == Operation.Kind.DELETE));
    }

    private void attempt(NodeEvent event, Transaction transaction, Runnable work) {
        try {
            work.run();
        } catch (RuntimeException e) {
            if (e instanceof StoreException || store.damage().isFound()) {
                throw e;
            }
            refuse(event, explain(e, event), transaction);
        }
    }

    /** A fault must not stop the partition, as it would meet the same event again for ever. */
    private SapwoodException explain(RuntimeException failure, NodeEvent event) {
        if (failure instanceof SapwoodException refusal) {
            return refusal;
        }
        LOG.error("Request {} in partition {} could not be applied", event.getRequestId(), partition, failure);
        return ErrorCode.INTERNAL.error("The write failed and changed nothing. The labeler's log has the cause.");
    }

    /** One event's work. */
    private final class Write {
        private final NodeEvent event;
        private final DocumentKey key;
        private final Settings settings;
        private final Token token;
        private final Notice.Builder notice;
        private final Transaction transaction;

        Write(NodeEvent event, long offset, Settings settings, Transaction transaction) {
            this.event = event;
            this.key = Transaction.keyOf(event);
            this.settings = settings;
            this.token = new Token(key.collection() + 1, Map.of(partition, offset + 1));
            notice = Notice.newBuilder()
                    .setOffset(offset)
                    .setCollection(key.collection())
                    .setDocument(key.name());
            this.transaction = transaction;
        }

        /** Empty if the answer comes later. */
        Optional<Reply.Builder> run() {
            return switch (event.getBodyCase()) {
                case LOAD -> load(event.getLoad());
                case UPDATE -> Optional.of(commit(current -> update(current, event.getUpdate())));
                case UPDATE_PART -> Optional.of(updatePart(event.getUpdatePart()));
                case DELETE -> Optional.of(commit(this::delete));
                default -> throw ErrorCode.BAD_REQUEST.error("This release does not know the kind of write.");
            };
        }

        private Optional<Reply.Builder> load(LoadChunk chunk) {
            Upload.Load load = upload(
                    chunk.getSequence(),
                    Upload.Load.class,
                    () -> new Upload.Load(key, ThreadLocalRandom.current().nextLong(), settings));
            if (!chunk.getLast()) {
                uploads.queue(event, load);
                return Optional.empty();
            }
            return Optional.of(commit(current -> {
                uploads.drain(load, transaction);
                load.read(chunk, transaction);
                DocumentHead.Builder head = load.head();
                DocumentHead old = current.map(DocumentEntry::head).orElse(DocumentHead.getDefaultInstance());
                head.setVersion((current.isPresent() ? old.getVersion() : Deletions.recall(key, transaction)) + 1)
                        .setIdBase(old.getIdBase() + Math.max(old.getNextId() - 1, 0));
                if (chunk.hasDoctype()) {
                    head.setDoctype(chunk.getDoctype());
                }
                setHead(current, head.build());
                notice.setKind(Notice.Kind.STORED);
                uploads.end(event.getRequestId());
                return Written.newBuilder()
                        .setVersion(head.getVersion())
                        .setMatched(1)
                        .setBlocksWritten(head.getNextBlock())
                        .setCreated(current.isEmpty());
            }));
        }

        private Reply.Builder updatePart(UpdatePart part) {
            Upload.Parts parts = upload(part.getSequence(), Upload.Parts.class, () -> new Upload.Parts(key));
            parts.add(part.getData());
            return part.getLast()
                    ? commit(current -> update(current, parts.finish()))
                    : Reply.newBuilder().setProgress(part.getSequence());
        }

        private Written.Builder update(Optional<DocumentEntry> current, Update update) {
            StoredDocument before = transaction.open(existing(current));
            Edited after = labeling.editor().apply(before, settings, update);
            transaction.edit(before, after);
            notice.addAllEffects(after.effects());
            return Written.newBuilder()
                    .setVersion(after.document().entry().head().getVersion())
                    .setMatched(after.matched())
                    .setRelabeled(after.relabeled())
                    .setBlocksWritten(after.blocksWritten())
                    .addAllBlocks(after.blocks().stream()
                            .sorted()
                            .limit(MAX_BLOCKS_TOLD)
                            .toList());
        }

        private Written.Builder delete(Optional<DocumentEntry> current) {
            long version = existing(current).head().getVersion();
            setHead(current, null);
            Deletions.remember(key, version + 1, transaction);
            notice.setKind(Notice.Kind.DELETED);
            return Written.newBuilder().setVersion(version + 1).setMatched(1);
        }

        /** Makes the write unless it is a repeat or its conditions fail. Either way its upload, if any, is over. */
        private Reply.Builder commit(Function<Optional<DocumentEntry>, Written.Builder> write) {
            Written written = Preconditions.firstReply(event, transaction).orElseGet(() -> {
                Conditions conditions = event.getConditions();
                Optional<DocumentEntry> current = transaction.entry(key);
                Preconditions.checkVersion(conditions, current);
                Written made = write.apply(current).setToken(token.toString()).build();
                transaction.announce(notice.setVersion(made.getVersion()).build());
                if (!conditions.getIdempotencyKey().isEmpty()) {
                    Receipt receipt = Receipt.newBuilder()
                            .setFingerprint(conditions.getFingerprint())
                            .setWritten(made)
                            .setWrittenAtMs(labeling.clock().millis())
                            .build();
                    transaction.add(new Change.OfReceipt(key, conditions.getIdempotencyKey(), receipt));
                }
                return made;
            });
            uploads.abandon(event.getRequestId());
            return Reply.newBuilder().setWritten(written);
        }

        private void setHead(Optional<DocumentEntry> current, @Nullable DocumentHead head) {
            transaction.add(new Change.OfHead(key, head));
            current.ifPresent(old -> {
                if (old.head().getNextBlock() > SMALL_GENERATION_BLOCKS) {
                    sweeper.visit(key.collection());
                    return;
                }
                List<Change> deletions = new ArrayList<>();
                transaction
                        .records()
                        .deleteBlocks(
                                key, old.head().getGeneration(), old.serial(), deletions, SMALL_GENERATION_BLOCKS);
                deletions.forEach(transaction::add);
            });
        }

        private DocumentEntry existing(Optional<DocumentEntry> current) {
            return current.orElseThrow(() -> StoredCollection.notFound(key.name()));
        }

        private <T extends Upload> T upload(int sequence, Class<T> type, Supplier<T> start) {
            return uploads.advance(event, sequence, labeling.clock().millis(), type, start);
        }
    }
}
