package io.sapwood.labeling.write;

import io.sapwood.labeling.prepare.DocumentChange;
import io.sapwood.labeling.prepare.Preparation;
import io.sapwood.labeling.prepare.Prepared;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.Retention;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.LoadChunk;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.Reply;
import io.sapwood.model.wire.UpdatePart;
import io.sapwood.store.NodeStore;
import io.sapwood.store.Snapshot;
import io.sapwood.store.rocks.StoreException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one writer of the documents of a partition. It turns each node event into label changes and an answer. Used by one
 * thread, and thrown away if a transaction fails.
 */
public final class Labeler implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Labeler.class);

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
    public boolean admits(Pending pending, Transaction transaction) {
        NodeEvent event = pending.event();
        if (event.hasLoad() && !event.getLoad().getLast()) {
            return !uploads.isFull();
        } else if (pending.preparation != null) {
            return transaction.admits(pending.preparation.changes());
        }
        return transaction.admits(event, readsOtherShards(event));
    }

    /** Whether working the event out may have to wait for other partitions. */
    public boolean readsOtherShards(NodeEvent event) {
        return (event.hasQuery() || event.hasShardPart())
                && labeling.shards(event).filter(Shards::areSpread).isPresent();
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

    /**
     * Handles an event. A refusal is an answer like any other, and leaves the transaction sound.
     *
     * @param offset at which it is to take effect
     * @param patience how long to wait for an update to be worked out
     * @return false if it has not been, or does not fit this transaction. It is then to be taken again, before any other write
     *     to its collection
     */
    public boolean take(Pending pending, long offset, Transaction transaction, Duration patience) {
        NodeEvent event = pending.event();
        FormatException.checkVersion("A node event", event.getFormat(), Topics.EVENT_FORMAT);
        if (event.hasAbandon()) {
            uploads.abandon(event.getRequestId());
            return true;
        }
        if (event.hasRefused()) {
            transaction.answer(event, Reply.newBuilder().setProblem(event.getRefused()));
            return true;
        }
        Optional<Shards> shards = labeling.shards(event);
        Retention retention =
                shards.map(known -> known.collection().settings().history()).orElse(Retention.NONE);
        Write write = new Write(event, offset, retention, transaction, sweeper, labeling);
        if (pending.preparation == null) {
            attempt(
                    event,
                    transaction,
                    () -> start(pending, existing(shards, event), write, transaction)
                            .ifPresent(reply -> transaction.answer(event, reply)));
        }
        Preparation preparation = pending.preparation;
        if (preparation != null) {
            if (!preparation.await(patience) || !transaction.admits(preparation.changes())) {
                return false;
            }
            transaction.closeAfterwards(preparation);
            attempt(event, transaction, () -> {
                existing(shards, event);
                finish(event, preparation.result(), write).ifPresent(reply -> transaction.answer(event, reply));
            });
        }
        return true;
    }

    /** Answers an event without looking at what it asks for. */
    public void refuse(NodeEvent event, SapwoodException refusal, Transaction transaction) {
        uploads.abandon(event.getRequestId());
        transaction.answer(
                event,
                Reply.newBuilder()
                        .setProblem(refusal.toProblem())
                        .setParts(event.getShardPart().getParts()));
    }

    /** Empty if the answer comes later. */
    private Optional<Reply.Builder> start(Pending pending, Shards shards, Write write, Transaction transaction) {
        NodeEvent event = pending.event();
        if (event.hasLoad()) {
            labeling.room().require();
            return load(event, shards.collection().settings(), write, transaction);
        } else if (event.hasDelete()) {
            return write.repeat().or(() -> Optional.of(write.delete()));
        } else if (event.hasPurge()) {
            return write.purge();
        } else if (event.hasUpdatePart()) {
            UpdatePart part = event.getUpdatePart();
            DocumentKey key = Transaction.keyOf(event);
            Upload.Parts parts = upload(event, part.getSequence(), Upload.Parts.class, () -> new Upload.Parts(key));
            parts.add(part.getData());
            if (!part.getLast()) {
                return Optional.of(Reply.newBuilder().setProgress(part.getSequence()));
            }
            uploads.end(event.getRequestId());
            event = event.toBuilder().setUpdate(parts.finish()).build();
        } else if (!event.hasUpdate() && !event.hasQuery() && !event.hasShardPart()) {
            throw ErrorCode.BAD_REQUEST.error("This release does not know the kind of write.");
        }
        boolean isPart = event.hasShardPart();
        Optional<Receipt> receipt = write.receipt().filter(kept -> isPart || kept.getParts() <= 1);
        if (receipt.isEmpty()) {
            pending.preparation = labeling.preparer().start(transaction.startOf(event, shards));
        }
        int parts = event.getShardPart().getParts();
        return receipt.map(
                kept -> Reply.newBuilder().setWritten(kept.getWritten()).setParts(parts));
    }

    private Optional<Reply.Builder> finish(NodeEvent event, Prepared prepared, Write write) {
        if (!(prepared instanceof Prepared.Changes changes)) {
            return Optional.of(Reply.newBuilder().setWritten(((Prepared.Repeat) prepared).written()));
        } else if (event.getQuery().getDryRun()) {
            return Optional.of(write.pretend(changes));
        } else if (!changes.own().stream().allMatch(DocumentChange::onlyDeletes)) {
            labeling.room().require();
        }
        return write.apply(changes);
    }

    private Optional<Reply.Builder> load(NodeEvent event, Settings settings, Write write, Transaction transaction) {
        LoadChunk chunk = event.getLoad();
        IncomingDocument load = upload(
                event,
                chunk.getSequence(),
                IncomingDocument.class,
                () -> new IncomingDocument(Transaction.keyOf(event), settings, labeling));
        if (!chunk.getLast()) {
            uploads.queue(event, load);
            return Optional.empty();
        }
        Optional<Reply.Builder> repeat = write.repeat();
        if (repeat.isPresent()) {
            uploads.abandon(event.getRequestId());
            return repeat;
        }
        uploads.drain(load, transaction);
        load.read(chunk, transaction);
        if (!load.confirm(chunk.getDoctype(), transaction)) {
            uploads.defer(event, load);
            return Optional.empty();
        }
        Reply.Builder reply = write.load(load, chunk);
        uploads.end(event.getRequestId());
        transaction.closeAfterwards(load);
        return Optional.of(reply);
    }

    private <T extends Upload> T upload(NodeEvent event, int sequence, Class<T> type, Supplier<T> start) {
        return uploads.advance(event, sequence, labeling.clock().millis(), type, start);
    }

    /** An ingest of 0.1.0 overlooks the collections that a later one creates, and creates them a second time. */
    private Shards existing(Optional<Shards> shards, NodeEvent event) {
        Shards found = shards.orElseThrow(() -> Catalog.notFound(event.getCollection()));
        if (labeling.catalog().isOutranked(found.collection())) {
            throw ErrorCode.UNAVAILABLE.error("The ingest-service that took the write cannot read collection \""
                    + event.getCollection() + "\", and has to be upgraded. Nothing was changed; try again.");
        }
        return found;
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

    /** Forgets the uploads under way. */
    @Override
    public void close() {
        uploads.close();
    }
}
