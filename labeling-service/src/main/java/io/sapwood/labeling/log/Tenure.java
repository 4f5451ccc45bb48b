package io.sapwood.labeling.log;

import io.sapwood.labeling.write.Labeler;
import io.sapwood.labeling.write.Labeling;
import io.sapwood.labeling.write.Transaction;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.ChangeCodec;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.EventsMend;
import io.sapwood.model.log.NodeEvents;
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Commit;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.store.NodeStore;
import io.sapwood.store.Snapshot;
import io.sapwood.store.follow.LogCopy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One unbroken spell of writing a partition.
 *
 * <p>It starts by taking the partition's transactional id, which fences any earlier writer and settles its last
 * transaction. The log then cannot change but through this tenure, which catches the store up with it and reads node
 * events from the offset in its last checkpoint. That checkpoint commits with the changes and the answers, so each event
 * takes effect exactly once. After any failure the tenure is closed, and a new one finds out from the log what happened.
 */
final class Tenure implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Tenure.class);
    private static final Duration IDLE_POLL = Duration.ofMillis(500);
    /** How often a labeler looks whether the store has indexed what it waits for. */
    private static final Duration INDEX_POLL = Duration.ofMillis(4);

    private final Labeling labeling;
    private final int partition;
    private final TopicPartition input;
    private final Labeler labeler;
    private final Resources resources = new Resources();
    private final KafkaProducer<byte[], byte[]> producer;
    private final Intake intake;
    private final LogCopy.Lease lease;
    private final NodeStore store;

    /** The offset after the last event that the labeler has taken. A chunk that it only queued is not worth a commit. */
    private long taken;

    private final Trimmer trimmer;
    private final Recovery recovery;

    /** Becomes the partition's writer. Gives up with a {@link WakeupException} if told to stop on the way. */
    Tenure(Cluster cluster, Labeling labeling, int partition, Recovery.Life life, BooleanSupplier stopping) {

        this.labeling = labeling;
        this.partition = partition;
        input = new TopicPartition(Topics.NODE_EVENTS, partition);

        producer = cluster.producer(
                "labeler",
                Map.of(
                        ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                        transactionalId(partition),
                        ProducerConfig.COMPRESSION_TYPE_CONFIG,
                        "zstd",
                        ProducerConfig.COMPRESSION_ZSTD_LEVEL_CONFIG,
                        1,
                        ProducerConfig.BATCH_SIZE_CONFIG,
                        256 << 10,
                        ProducerConfig.BUFFER_MEMORY_CONFIG,
                        2L * Topics.MAX_RECORD_BYTES,
                        // The commit flushes, so lingering only keeps a transaction in one request.
                        ProducerConfig.LINGER_MS_CONFIG,
                        100));
        resources.add(() -> producer.close(Duration.ZERO));
        try {
            intake = resources.add(new Intake(cluster, input));
            producer.initTransactions();
            lease = resources.add(labeling.copy().lease(partition, stopping));
            store = lease.store();
            labeler = new Labeler(labeling, store, partition);
            taken = store.position(partition).events();
            long end = cluster.endOffset(input);
            if (end < taken) {
                throw new IllegalStateException(EventsMend.advice(
                        input + " ends at " + end + ", before the " + taken + " events that have been applied."));
            }
            recovery = new Recovery(cluster, partition, life, taken, end);
            intake.startAt(taken);
            trimmer = new Trimmer(cluster, input, labeling.clock(), this::nudge);
            if (taken > 0) {
                transact(List.of(Answers.restart(partition, taken)));
            }
        } catch (RuntimeException | Error e) {
            resources.close();
            throw e;
        }
    }

    static String transactionalId(int partition) {
        return "sapwood-labeler-" + partition;
    }

    /**
     * Takes the events that are waiting, as many as one transaction admits, and a slice of the loads under way.
     *
     * @return whether the partition has moved, or has nothing to do
     */
    boolean step() {
        try {
            return advance();
        } finally {
            recovery.endTrial();
        }
    }

    private boolean advance() {
        Deque<ConsumerRecord<byte[], byte[]>> waiting =
                intake.gather(labeler.hasWork() ? Duration.ZERO : labeler.isLoading() ? INDEX_POLL : IDLE_POLL);
        if (!awaitOwnWrites()) {
            return false;
        }
        long sentAtMs = waiting.isEmpty()
                ? labeling.clock().millis()
                : waiting.getFirst().timestamp();
        List<Change> changes;
        Transaction transaction;
        try (Snapshot snapshot = store.snapshot()) {
            transaction = labeler.begin(snapshot);
            if (take(waiting, transaction)) {
                labeler.stage(transaction);
            }
            changes = transaction.changes();
        }
        boolean moved = !changes.isEmpty()
                || !transaction.outcomes().isEmpty()
                || (taken > store.position(partition).events() && !labeler.isLoading());
        if (moved) {
            commit(transaction, changes, sentAtMs);
        }
        trimmer.afterStep(!changes.isEmpty(), store.position(partition).events());
        return moved || (intake.isDrained() && !labeler.isLoading());
    }

    /** False if the transaction has a suspect, and must have nothing else. */
    private boolean take(Deque<ConsumerRecord<byte[], byte[]>> waiting, Transaction transaction) {
        boolean alone = false;
        while (!waiting.isEmpty() && !alone) {
            long offset = waiting.getFirst().offset();
            NodeEvent event = parse(waiting.getFirst());
            if (event != null) {
                alone = recovery.suspects(offset, event);
                if (!labeler.admits(event, transaction)
                        || (alone && !transaction.outcomes().isEmpty())) {
                    return true;
                }
                Optional<SapwoodException> refusal = recovery.refusal(offset, event);
                if (refusal.isPresent()) {
                    labeler.refuse(event, refusal.get(), transaction);
                } else {
                    if (alone) {
                        recovery.beginTrial(offset);
                    }
                    labeler.take(event, offset, transaction);
                }
            }
            trimmer.taken(waiting.removeFirst().serializedValueSize());
            taken = offset + 1;
        }
        return !alone;
    }

    /** In a store that readers share, they are published only once no other partition is between versions. */
    private boolean awaitOwnWrites() {
        if (store.damage().isFound()) {
            throw new WakeupException();
        }
        try {
            return store.awaitShown(partition, IDLE_POLL);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    void wake() {
        intake.wake();
    }

    long lag() {
        return intake.lag();
    }

    /** The checkpoint bears the time at which the first event was sent, from which followers measure their delay. */
    private void commit(Transaction transaction, List<Change> changes, long sentAtMs) {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        ChangeCodec.RecordSink log =
                (key, value) -> records.add(new ProducerRecord<>(Topics.LABEL_CHANGES, partition, key, value));
        changes.forEach(change -> ChangeCodec.encode(change, log));
        int checkpoint = records.size();
        Commit commit = Commit.newBuilder()
                .setEvents(taken)
                .setEventsBefore(store.position(partition).events())
                .addAllNotices(transaction.notices())
                .build();
        ChangeCodec.encode(
                new Change.Checkpoint(commit),
                (key, value) ->
                        records.add(new ProducerRecord<>(Topics.LABEL_CHANGES, partition, sentAtMs, key, value)));
        transaction.outcomes().forEach(outcome -> records.add(Answers.record(outcome, partition)));
        long startedNanos = System.nanoTime();
        long offset = Cluster.await(transact(records).get(checkpoint)).offset() + 1;
        intake.committed(transaction.updates());
        labeling.cleaning().count(changes);
        labeling.meters().committed(transaction, changes, System.nanoTime() - startedNanos);
        lease.apply(changes, commit, offset, sentAtMs);
    }

    /** Sends the partition an empty event. */
    private void nudge() {

        transact(List.of(new ProducerRecord<>(Topics.NODE_EVENTS, partition, null, Topics.emptyEvent())));
    }

    private List<Future<RecordMetadata>> transact(List<ProducerRecord<byte[], byte[]>> records) {
        producer.beginTransaction();
        List<Future<RecordMetadata>> sent = records.stream().map(producer::send).toList();
        producer.commitTransaction();
        return sent;
    }

    /** Null for a record that no ingest-service wrote, which has nobody to answer to. */
    private @Nullable NodeEvent parse(ConsumerRecord<byte[], byte[]> record) {
        NodeEvent event = NodeEvents.parse(record).orElse(null);
        if (event == null) {
            LOG.warn("Record {} of {} is not a node event, and is passed over", record.offset(), input);
        }
        return event;
    }

    @Override
    public void close() {
        resources.close();
    }
}
