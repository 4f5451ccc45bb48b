package io.sapwood.model.log;

import io.sapwood.model.change.Change;
import io.sapwood.model.change.ChangeCodec;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Mends node events that were deleted and made anew. Their offsets are in tokens, checkpoints and the change feed, and must
 * never go back, so each partition is filled with empty events up to where it had been.
 */
public final class EventsMend {
    static final String SETTING = "sapwood.kafka.mend-events";

    private EventsMend() {}

    /** The fault, and then its cure. */
    public static String advice(String fault) {
        return fault + " No acknowledged write is lost. Stop all services, and start one of them once with -D" + SETTING
                + "=true.";
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The end is read again.
    static void run(Cluster cluster) {
        byte[] nothing = Topics.emptyEvent();
        try (Peek peek = new Peek(cluster);
                KafkaProducer<byte[], byte[]> producer = cluster.producer(
                        "mend",
                        Map.of(ProducerConfig.LINGER_MS_CONFIG, 100, ProducerConfig.BATCH_SIZE_CONFIG, 512 << 10))) {
            for (TopicPartition events : cluster.partitionsOf(Topics.NODE_EVENTS)) {
                long applied = applied(peek, events.partition());
                for (long end = cluster.endOffset(events); end < applied; end = cluster.endOffset(events)) {
                    ProducerRecord<byte[], byte[]> filler =
                            new ProducerRecord<>(events.topic(), events.partition(), null, nothing);
                    for (long offset = end + 1; offset < applied; offset++) {
                        producer.send(filler);
                    }
                    Cluster.await(producer.send(filler));
                }
            }
        }
    }

    private static long applied(Peek peek, int partition) {
        return peek.last(new TopicPartition(Topics.LABEL_CHANGES, partition), record -> events(record) > 0)
                .map(EventsMend::events)
                .orElse(0L);
    }

    private static long events(ConsumerRecord<byte[], byte[]> record) {
        return new ChangeCodec().decode(record.offset(), record.key(), record.value())
                        instanceof Change.Checkpoint checkpoint
                ? checkpoint.commit().getEvents()
                : 0;
    }
}
