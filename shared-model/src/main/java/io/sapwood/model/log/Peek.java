package io.sapwood.model.log;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Reads single committed records out of turn. For one thread. */
public final class Peek implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final KafkaConsumer<byte[], byte[]> consumer;

    public Peek(Cluster cluster) {
        consumer = cluster.consumer("peek", Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10));
    }

    /** The first record from an offset on. */
    public Optional<ConsumerRecord<byte[], byte[]>> first(TopicPartition partition, long from) {
        return scan(partition, from, end(partition), record -> true, true);
    }

    /** The last record that passes the test. It costs about as much as reading from there to the end. */
    public Optional<ConsumerRecord<byte[], byte[]>> last(
            TopicPartition partition, Predicate<ConsumerRecord<byte[], byte[]>> test) {
        long start =
                requireNonNull(consumer.beginningOffsets(List.of(partition)).get(partition));
        Optional<ConsumerRecord<byte[], byte[]>> found = Optional.empty();
        for (long to = end(partition), span = 16; found.isEmpty() && to > start; to -= span, span *= 4) {
            found = scan(partition, Math.max(start, to - span), to, test, false);
        }
        return found;
    }

    private long end(TopicPartition partition) {
        return requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
    }

    private Optional<ConsumerRecord<byte[], byte[]>> scan(
            TopicPartition partition,
            long from,
            long to,
            Predicate<ConsumerRecord<byte[], byte[]>> test,
            boolean first) {
        consumer.assign(List.of(partition));
        consumer.seek(partition, from);
        ConsumerRecord<byte[], byte[]> found = null;
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (consumer.position(partition) < to) {
            if (System.nanoTime() - deadline > 0) {
                throw new KafkaException(partition + " could not be read in " + PATIENCE.toSeconds() + " s");
            }
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                if (record.offset() < to && test.test(record)) {
                    if (first) {
                        return Optional.of(record);
                    }
                    found = record;
                }
            }
        }
        return Optional.ofNullable(found);
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
