package io.sapwood.labeling.log;

import io.sapwood.labeling.write.Labeler;
import io.sapwood.labeling.write.Labeling;
import io.sapwood.labeling.write.Pending;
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
import io.sapwood.store.LogPosition;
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
    /** How often a labeler looks whether the store has indexed what it waits for, or a slow update is ready. */
    private static final Duration INDEX_POLL = Duration.ofMillis(4);

    /** An update that takes longer is left to itself, and other collections go on. */
    private static final Duration UPDATE_PATIENCE = Duration.ofMillis(50);

    private static final Duration UNTIL_DONE = Duration.ofDays(1);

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
    private final Holds holds;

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
                        1 << 20,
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
            labeler = resources.add(new Labeler(labeling, store, partition));
            LogPosition position = store.position(partition);
            taken = position.events();
            holds = resources.add(new Holds(position.held()));
            long end = cluster.endOffset(input);
            if (end < taken) {
                throw new IllegalStateException(EventsMend.advice(
                        input + " ends at " + end + ", before the " + taken + " events that have been applied."));
            }
            recovery = new Recovery(cluster, partition, life, position.firstNeeded(), end);
            intake.startAt(position.firstNeeded());
            trimmer = new Trimmer(cluster, input, labeling.clock(), this::nudge);
            if (taken > 0) {
                transact(List.of(Outcomes.restart(partition, taken)));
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
        Deque<ConsumerRecord<byte[], byte[]>> waiting = intake.gather(
                labeler.hasWork() ? Duration.ZERO : labeler.isLoading() || !holds.isEmpty() ? INDEX_POLL : IDLE_POLL);
        if (!awaitOwnWrites()) {
            return false;
        }
        long sentAtMs = waiting.isEmpty()
                ? labeling.clock().millis()
                : waiting.getFirst().timestamp();
        List<Change> changes;
        Transaction transaction;
        try (Snapshot snapshot = store.snapshot();
                Transaction open = labeler.begin(snapshot)) {
            transaction = open;
            if (take(waiting, transaction)) {
                labeler.stage(transaction);
            }
            changes = transaction.changes();
        }
        boolean moved = !changes.isEmpty()
                || !transaction.outcomes().isEmpty()
                || !transaction.forwards().isEmpty()
                || (taken > store.position(partition).events() && !labeler.isLoading());
        if (moved) {
            commit(transaction, changes, sentAtMs);
        }
        List<NodeEvent> turns = holds.turns();
        if (!turns.isEmpty()) {
            transact(turns.stream().map(turn -> record(partition, turn)).toList());
        }
        trimmer.afterStep(!changes.isEmpty(), store.position(partition).firstNeeded());
        return moved || (intake.isDrained() && !labeler.isLoading());
    }

    /** False if the transaction has a suspect, and must have nothing else. */
    private boolean take(Deque<ConsumerRecord<byte[], byte[]>> waiting, Transaction transaction) {
        while (!waiting.isEmpty()) {
            long offset = waiting.getFirst().offset();
            NodeEvent event = parse(waiting.getFirst());
            if (event != null && offset < taken) {
                holds.reread(new Pending(offset, event));
            } else if (event != null && !takeTurn(new Pending(offset, event), transaction)) {
                return true;
            }
            trimmer.taken(waiting.removeFirst().serializedValueSize());
            taken = Math.max(taken, offset + 1);
            if (recovery.isTrying()) {
                return false;
            }
        }
        return true;
    }

    /** Applies the write whose turn an event is. False if the event must wait for a later transaction. */
    private boolean takeTurn(Pending arriving, Transaction transaction) {
        Pending due = holds.turnOf(arriving);
        if (due != null && due.isRunning() && holds.isFull()) {
            due.await(INDEX_POLL);
            return false;
        }
        if (due == null || due.isRunning()) {
            holds.pass(arriving, null);
            return true;
        }
        boolean suspect = recovery.suspects(due.offset(), due.event());
        if (!labeler.admits(due, transaction)
                || (suspect && !transaction.outcomes().isEmpty())) {
            return false;
        }
        Optional<SapwoodException> refusal = recovery.refusal(due.offset(), due.event());
        if (refusal.isPresent()) {
            labeler.refuse(due.event(), refusal.get(), transaction);
            holds.pass(arriving, due);
            return true;
        }
        if (suspect) {
            recovery.beginTrial(due.offset());
        }
        // Two partitions that each waited for the other would never go on.
        boolean waits = (suspect || !holds.hasRoom()) && !labeler.readsOtherShards(due.event());
        boolean done = labeler.take(due, arriving.offset(), transaction, waits ? UNTIL_DONE : UPDATE_PATIENCE);
        holds.pass(arriving, done ? due : null);
        return true;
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

    /** A partition has not moved past a write that it holds back. */
    long waitingSinceNanos() {
        return holds.waitingSinceNanos();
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
                .putAllHeld(holds.starts())
                .build();
        ChangeCodec.encode(
                new Change.Checkpoint(commit),
                (key, value) ->
                        records.add(new ProducerRecord<>(Topics.LABEL_CHANGES, partition, sentAtMs, key, value)));
        transaction.outcomes().forEach(outcome -> records.add(Outcomes.record(outcome, partition)));
        transaction.forwards().forEach(forward -> records.add(record(forward.partition(), forward.event())));
        long startedNanos = System.nanoTime();
        long offset = Cluster.await(transact(records).get(checkpoint)).offset() + 1;
        intake.committed(transaction.updates());
        labeling.cleaning().count(changes);
        if (transaction.outcomes().stream()
                .anyMatch(
                        outcome -> outcome.event().hasPurge() && outcome.reply().hasWritten())) {
            labeling.cleaning().demand();
        }
        labeling.meters().committed(transaction, changes, System.nanoTime() - startedNanos);
        lease.apply(changes, commit, offset, sentAtMs);
    }

    /** Sends the partition an empty event. */
    private void nudge() {

        transact(List.of(new ProducerRecord<>(Topics.NODE_EVENTS, partition, null, Topics.emptyEvent())));
    }

    private static ProducerRecord<byte[], byte[]> record(int to, NodeEvent event) {
        return new ProducerRecord<>(Topics.NODE_EVENTS, to, null, event.toByteArray());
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
