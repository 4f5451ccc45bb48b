package io.sapwood.labeling.log;

import io.sapwood.model.log.Cluster;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/**
 * The node events of one partition that wait for a transaction. For one thread, which any may {@link #wake}.
 *
 * <p>A transaction costs far more than an update, so several writers should share one. Left alone they fall into groups
 * that take turns, each arriving while another commits. So just after a commit the intake waits for as many events as
 * that had writers. A lone writer never waits. A steady stream looks like ever more writers, so its transactions
 * grow until each takes the whole wait, which leaves the processors to the readers.
 */
final class Intake implements AutoCloseable {
    private static final Duration GATHERING = Duration.ofMillis(30);
    private static final int MAX_GATHERED = 256;

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final TopicPartition partition;
    private final Deque<ConsumerRecord<byte[], byte[]>> waiting = new ArrayDeque<>();
    private int writers;
    private long gatheringEndNanos = System.nanoTime();
    private volatile long lag;

    Intake(Cluster cluster, TopicPartition partition) {
        this.partition = partition;
        consumer = cluster.consumer(
                "labeler",
                Map.of(
                        ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG,
                        4 << 20,
                        ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                        2_000));
    }

    void startAt(long offset) {
        consumer.assign(List.of(partition));
        consumer.seek(partition, offset);
    }

    /** The events that wait, of which the caller removes those that it takes. Empty if none comes in time. */
    Deque<ConsumerRecord<byte[], byte[]>> gather(Duration patience) {
        if (waiting.isEmpty()) {
            poll(patience);
        }
        for (long left = gatheringEndNanos - System.nanoTime();
                left > 0 && !waiting.isEmpty() && waiting.size() < writers;
                left = gatheringEndNanos - System.nanoTime()) {
            poll(Duration.ofNanos(left).plusMillis(1));
        }
        writers = 0;
        lag = waiting.size() + consumer.currentLag(partition).orElse(0);
        return waiting;
    }

    /** Says at once that a transaction has answered so many events. Later, their writers would be back and count twice. */
    void committed(int answered) {
        if (waiting.isEmpty()) {
            poll(Duration.ZERO);
            writers = answered == 0 ? 0 : Math.min(answered + waiting.size(), MAX_GATHERED);
            gatheringEndNanos = System.nanoTime() + GATHERING.toNanos();
        }
    }

    /** The events that were waiting when the last transaction began. Safe for any thread. */
    long lag() {
        return lag;
    }

    /** Whether it is known that no event waits. */
    boolean isDrained() {
        return waiting.isEmpty() && consumer.currentLag(partition).orElse(1) == 0;
    }

    void wake() {
        consumer.wakeup();
    }

    private void poll(Duration timeout) {
        consumer.poll(timeout).forEach(waiting::add);
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
