package io.sapwood.store.follow;

import io.sapwood.model.change.Change;
import io.sapwood.model.change.ChangeCodec;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Commit;
import io.sapwood.store.LogPosition;
import io.sapwood.store.NodeStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;

/**
 * Reads one partition of the label changes into a store, and publishes it whenever none of the partition's documents is
 * between versions. One thread polls; any may {@link #wake} it.
 *
 * <p>Changes are held until their checkpoint and applied together. Where compaction has been, a checkpoint does not mean
 * that all before it is there. So after any gap in the offsets, nothing is published before the end that the log has then.
 */
public final class ChangeFollower implements AutoCloseable {
    /** More than this is applied without its checkpoint, and publishing waits for that. */
    private static final long MAX_HELD_BYTES = 16 << 20;

    /** Few, as what is fetched compressed may be a thousand times larger once it is polled. */
    private static final int RECORDS_PER_POLL = 32;

    /** What is already there is gathered up to this size, as large batches make fewer chunks of postings. */
    private static final long GATHER_BYTES = 3 << 20;

    private static final int FETCH_BYTES = 1 << 20;
    private static final int SMALL_CHANGE_BYTES = 200;

    /** How often a follower makes sure that it is still in touch with the log, and notes that in its store. */
    private static final Duration CONTACT_INTERVAL = Duration.ofHours(1);

    private final Cluster cluster;
    private final NodeStore store;
    private final TopicPartition partition;
    private final Predicate<Change.OfDocument> wanted;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final ChangeCodec codec = new ChangeCodec();
    private final List<Change> held = new ArrayList<>();

    /** How many of the held changes may be applied, and where that leaves the store. */
    private int ready;

    private long offset;
    private long events;
    private long noticesFrom;
    private Map<Long, Long> heldWrites;
    private long bytesAfterReady;
    private boolean atCheckpoint = true;
    private LogPosition applied;
    private boolean whole;

    /** Nothing is published before this offset has been reached. */
    private long end;

    private long endFoundAtMs;
    private long expectedOffset;
    private boolean gap;
    private long writtenAtMs;

    /** Changes that are not {@code wanted} are passed over. */
    public ChangeFollower(Cluster cluster, NodeStore store, int partition, Predicate<Change.OfDocument> wanted) {
        this.cluster = cluster;
        this.store = store;
        this.partition = new TopicPartition(Topics.LABEL_CHANGES, partition);
        this.wanted = wanted;
        applied = store.position(partition);
        offset = applied.offset();
        events = applied.events();
        noticesFrom = applied.noticesFrom();
        heldWrites = applied.held();
        findEnd();
        consumer = cluster.consumer(
                "follower",
                Map.of(
                        ConsumerConfig.MAX_POLL_RECORDS_CONFIG, RECORDS_PER_POLL,
                        ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, FETCH_BYTES));
        consumer.assign(List.of(this.partition));
        consumer.seek(this.partition, offset);
    }

    /** Applies what arrives within the timeout. True if the partition is caught up. After a failure, close. */
    public boolean poll(Duration timeout) {
        writtenAtMs = Long.MAX_VALUE;
        long bytes = 0;
        for (Duration wait = timeout; bytes < GATHER_BYTES; wait = Duration.ZERO) {
            List<ConsumerRecord<byte[], byte[]>> records = consumer.poll(wait).records(partition);
            bytes += read(records);
            if (records.size() < RECORDS_PER_POLL) {
                break;
            }
        }
        if (apply(consumer.position(partition)) && whole) {
            store.publish();
        }
        return whole;
    }

    /** When the oldest write that the last poll read was sent to its labeler. */
    public OptionalLong writtenAtMs() {
        return writtenAtMs == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(writtenAtMs);
    }

    /** The committed records that are yet to be read, as far as the broker has said. */
    public long lag() {
        return consumer.currentLag(partition).orElse(0);
    }

    /** Makes {@link #poll} throw Kafka's {@link WakeupException}. */
    public void wake() {
        consumer.wakeup();
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }

    /** Condemns a store that could not catch up correctly: it is ahead of the log, or may have missed tombstones. */
    private void findEnd() {
        end = cluster.endOffset(partition);
        endFoundAtMs = System.currentTimeMillis();
        gap = false;
        whole = false;
        long behind = end - applied.offset();
        boolean old = applied.offset() > 0 && endFoundAtMs - applied.atMs() > Topics.TOMBSTONE_RETENTION.toMillis();
        // A store that has read everything is still behind by the marker that ends the last transaction.
        if (behind < 0 || (old && behind > 1)) {
            store.damage().report(behind < 0 ? "is ahead of it" : "is older than its tombstones");
            throw new IllegalStateException("The store is too far from " + partition + " to catch up");
        }
    }

    /** Gives the size of what it now holds more. */
    private long read(List<ConsumerRecord<byte[], byte[]>> records) {
        long bytes = 0;
        for (ConsumerRecord<byte[], byte[]> record : records) {
            Change change = codec.decode(record.offset(), record.key(), record.value());
            gap |= record.offset() != expectedOffset;
            // A transaction's records are consecutive, and Kafka's marker follows its checkpoint.
            expectedOffset = record.offset() + (change instanceof Change.Checkpoint ? 2 : 1);
            if (change instanceof Change.Checkpoint checkpoint) {
                writtenAtMs = Math.min(writtenAtMs, record.timestamp());
                take(checkpoint.commit());
                bytes += checkpoint.commit().getSerializedSize();
                markReady(record.offset() + 1, true);
            } else if (change instanceof Change.OfDocument ofDocument && wanted.test(ofDocument)) {
                held.add(change);
                Change.OfBlock block = change.image();
                long size =
                        block != null && block.block() != null ? block.block().image().length : SMALL_CHANGE_BYTES;
                bytesAfterReady += size;
                bytes += size;
            }
        }
        return bytes;
    }

    /** Whether there was anything to apply. {@code next} is the offset of the next record to be read. */
    private boolean apply(long next) {
        if (gap || System.currentTimeMillis() - endFoundAtMs > CONTACT_INTERVAL.toMillis()) {
            findEnd();
        }
        if (bytesAfterReady > MAX_HELD_BYTES) {
            markReady(codec.resumeAt(next), false);
        }
        boolean nowWhole = atCheckpoint && next >= end;
        if (offset == applied.offset() && nowWhole == whole) {
            return false;
        }
        whole = nowWhole;
        long atMs = whole || applied.offset() == 0 ? System.currentTimeMillis() : applied.atMs();
        applied = new LogPosition(applied.partition(), offset, events, noticesFrom, atMs, heldWrites);
        store.apply(held.subList(0, ready), applied, whole);
        held.subList(0, ready).clear();
        ready = 0;
        return true;
    }

    private void take(Commit commit) {
        noticesFrom = commit.getEventsBefore() == events ? noticesFrom : commit.getEventsBefore();
        events = commit.getEvents();
        heldWrites = commit.getHeldMap();
        commit.getNoticesList().stream()
                .map(Change.OfNotice::new)
                .filter(wanted)
                .forEach(held::add);
    }

    private void markReady(long nextOffset, boolean checkpoint) {
        ready = held.size();
        offset = nextOffset;
        bytesAfterReady = 0;
        atCheckpoint = checkpoint;
    }
}
