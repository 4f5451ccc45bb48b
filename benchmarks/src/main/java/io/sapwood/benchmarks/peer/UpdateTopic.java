package io.sapwood.benchmarks.peer;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Streams inserts through Sapwood's Kafka topics, as any outside producer would. */
final class UpdateTopic implements AutoCloseable {
    private static final String UPDATES = "sapwood.updates";
    private static final String RESULTS = "sapwood.update-results";
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final String collection;
    private final KafkaProducer<String, String> producer;
    private final KafkaConsumer<String, String> consumer;

    UpdateTopic(SapwoodDatabase sapwood) throws IOException {
        String broker = sapwood.kafkaAddress();
        collection = sapwood.collection();
        producer = new KafkaProducer<>(
                Map.of(ProducerConfig.BOOTSTRAP_SERVERS_CONFIG, broker, ProducerConfig.BATCH_SIZE_CONFIG, 256 << 10),
                new StringSerializer(),
                new StringSerializer());
        consumer = new KafkaConsumer<>(
                Map.of(
                        ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
                        broker,
                        ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                        "read_committed"),
                new StringDeserializer(),
                new StringDeserializer());
        List<TopicPartition> partitions = consumer.partitionsFor(RESULTS).stream()
                .map(partition -> new TopicPartition(RESULTS, partition.partition()))
                .toList();
        consumer.assign(partitions);
        consumer.endOffsets(partitions).forEach(consumer::seek);
    }

    /** Returns once the outcome of every insert is committed. One that was never delivered has none, and so shows. */
    @SuppressWarnings("FutureReturnValueIgnored")
    void stream(Inserts inserts, int count) throws IOException {
        for (int i = 0; i < count; i++) {
            producer.send(
                    new ProducerRecord<>(UPDATES, inserts.record(collection).toString()));
        }
        for (int answered = 0; answered < count; ) {
            ConsumerRecords<String, String> outcomes = consumer.poll(PATIENCE);
            if (outcomes.isEmpty() && outcomes.nextOffsets().isEmpty()) {
                throw new IOException("Only " + answered + " of " + count + " updates from the topic were answered.");
            }
            for (ConsumerRecord<String, String> outcome : outcomes) {
                if (outcome.value().contains("\"error\"")) {
                    throw new IOException("An update from the topic was refused: " + outcome.value());
                }
                answered++;
            }
        }
    }

    @Override
    public void close() {
        producer.close();
        consumer.close();
    }
}
