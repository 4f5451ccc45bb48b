package io.sapwood.labeling.log;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.labeling.write.Labeler;
import io.sapwood.labeling.write.Labeling;
import io.sapwood.labeling.write.Transaction;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.ChangeCodec;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Abandon;
import io.sapwood.model.wire.Commit;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import io.sapwood.store.follow.ChangeFollower;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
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
    private static final Duration TRIM_INTERVAL = Duration.ofSeconds(5);

    private final Cluster cluster;
    private final Labeling labeling;
    private final int partition;
    private final TopicPartition input;
    private final Labeler labeler;
    private final KafkaProducer<byte[], byte[]> producer;
    private final Intake intake;
    private long trimmedTo;
    private long nextTrimMs;
    private long nudgeAtMs;

    Tenure(Cluster cluster, Labeling labeling, int partition) {
        this.cluster = cluster;
        this.labeling = labeling;
        this.partition = partition;
        input = new TopicPartition(Topics.NODE_EVENTS, partition);
        labeler = new Labeler(labeling, partition);
        producer = cluster.producer(
                "labeler",
                Map.of(
                        ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                        "sapwood-labeler-" + partition,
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
        intake = new Intake(cluster, input);
    }

    /** Becomes the partition's writer. Gives up with a {@link WakeupException} if told to stop on the way. */
    void start(BooleanSupplier stopping) {
        producer.initTransactions();
        try (ChangeFollower follower = new ChangeFollower(
                cluster,
                labeling.store(),
                List.of(new TopicPartition(Topics.LABEL_CHANGES, partition)),
                change -> !(change instanceof Change.OfNotice))) {
            for (Duration wait = Duration.ZERO; !follower.poll(wait); wait = Duration.ofMillis(50)) {
                if (stopping.getAsBoolean()) {
                    throw new WakeupException();
                }
            }
        }
        scheduleNudge();
        intake.startAt(labeling.store().position(partition).events());
    }

    /** Takes the events that are waiting, as many as one transaction admits. */
    void step() {
        Deque<ConsumerRecord<byte[], byte[]>> waiting = intake.gather(labeler.hasWork() ? Duration.ZERO : IDLE_POLL);
        long sentAtMs = waiting.isEmpty()
                ? labeling.clock().millis()
                : waiting.getFirst().timestamp();
        long committed = labeling.store().position(partition).events();
        long events = committed;
        List<Change> changes;
        Transaction transaction;
        try (Snapshot snapshot = labeling.store().snapshot()) {
            transaction = labeler.begin(snapshot);
            for (; !waiting.isEmpty(); events = waiting.removeFirst().offset() + 1) {
                NodeEvent event = parse(waiting.getFirst());
                if (event != null) {
                    if (!transaction.admits(event)) {
                        break;
                    }
                    labeler.take(event, waiting.getFirst().offset(), transaction);
                }
            }
            changes = transaction.changes();
        }
        if (events > committed || !changes.isEmpty()) {
            commit(transaction, changes, events, sentAtMs);
        }
        if (!changes.isEmpty()) {
            scheduleNudge();
        } else if (labeling.clock().millis() > nudgeAtMs) {
            nudge();
        }
        trim(events);
    }

    void wake() {
        intake.wake();
    }

    long lag() {
        return intake.lag();
    }

    /** The checkpoint bears the time at which the first event was sent, from which followers measure their delay. */
    private void commit(Transaction transaction, List<Change> changes, long events, long sentAtMs) {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        ChangeCodec.RecordSink log =
                (key, value) -> records.add(new ProducerRecord<>(Topics.LABEL_CHANGES, partition, key, value));
        changes.forEach(change -> ChangeCodec.encode(change, log));
        int checkpoint = records.size();
        ChangeCodec.encode(
                new Change.Checkpoint(Commit.newBuilder()
                        .setEvents(events)
                        .setEventsBefore(labeling.store().position(partition).events())
                        .addAllNotices(transaction.notices())
                        .build()),
                (key, value) ->
                        records.add(new ProducerRecord<>(Topics.LABEL_CHANGES, partition, sentAtMs, key, value)));
        transaction.outcomes().forEach(outcome -> records.add(Answers.record(outcome, partition)));
        long startedNanos = System.nanoTime();
        long offset = Cluster.await(transact(records).get(checkpoint)).offset() + 1;
        intake.committed(transaction.outcomes().size());
        labeling.meters().committed(transaction, changes, System.nanoTime() - startedNanos);
        labeling.store()
                .apply(
                        changes,
                        new LogPosition(
                                partition,
                                offset,
                                events,
                                events,
                                labeling.clock().millis()),
                        true);
        labeling.store().publish();
    }

    private void scheduleNudge() {
        nudgeAtMs = labeling.clock().millis()
                + Topics.CLEANING_LAG.plus(TRIM_INTERVAL).toMillis();
    }

    /**
     * Kafka cleans only closed segments, and closes an old one only when a record arrives. So a partition that has gone
     * quiet sends itself one empty event, whose checkpoint then does the same for the label changes.
     */
    private void nudge() {
        nudgeAtMs = Long.MAX_VALUE;
        NodeEvent nothing = NodeEvent.newBuilder()
                .setFormat(Topics.EVENT_FORMAT)
                .setAbandon(Abandon.getDefaultInstance())
                .build();
        transact(List.of(new ProducerRecord<>(Topics.NODE_EVENTS, partition, null, nothing.toByteArray())));
    }

    private List<Future<RecordMetadata>> transact(List<ProducerRecord<byte[], byte[]>> records) {
        producer.beginTransaction();
        List<Future<RecordMetadata>> sent = records.stream().map(producer::send).toList();
        producer.commitTransaction();
        return sent;
    }

    /** Node events are of no use once their transaction has committed. */
    private void trim(long events) {
        if (events > trimmedTo && labeling.clock().millis() >= nextTrimMs) {
            trimmedTo = events;
            nextTrimMs = labeling.clock().millis() + TRIM_INTERVAL.toMillis();
            cluster.admin().deleteRecords(Map.of(input, RecordsToDelete.beforeOffset(events)));
        }
    }

    /** Null for a record that no ingest-service wrote, which has nobody to answer to. */
    private @Nullable NodeEvent parse(ConsumerRecord<byte[], byte[]> record) {
        try {
            NodeEvent event = NodeEvent.parseFrom(Objects.requireNonNullElse(record.value(), new byte[0]));
            if (event.getFormat() > 0) {
                return event;
            }
        } catch (InvalidProtocolBufferException e) {
            LOG.debug("Not a node event", e);
        }
        LOG.warn("Record {} of {} is not a node event, and is passed over", record.offset(), input);
        return null;
    }

    @Override
    public void close() {
        intake.close();
        producer.close(Duration.ZERO);
    }
}
