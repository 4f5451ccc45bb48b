package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** Sends records to a server's topic of updates, and reads their outcomes. */
final class UpdateStream {
    private UpdateStream() {}

    static List<Long> produce(Server server, List<String> values) {
        try (Cluster cluster = server.cluster();
                KafkaProducer<byte[], byte[]> producer = cluster.producer("test", Map.of())) {
            List<Future<RecordMetadata>> sent = values.stream()
                    .map(value -> producer.send(
                            new ProducerRecord<>(Topics.UPDATES, value == null ? null : value.getBytes(UTF_8))))
                    .toList();
            return sent.stream().map(record -> Cluster.await(record).offset()).toList();
        }
    }

    /** Waits for an outcome of each of these records, and gives all that they had, in the records' order. */
    static List<JsonNode> outcomes(Server server, List<Long> offsets) {
        Set<Long> wanted = Set.copyOf(offsets);
        Set<Long> missing = new HashSet<>(offsets);
        List<JsonNode> found = new ArrayList<>();
        try (Cluster cluster = server.cluster();
                KafkaConsumer<byte[], byte[]> consumer = cluster.consumer("test", Map.of())) {
            consumer.assign(cluster.partitionsOf(Topics.UPDATE_RESULTS));
            Server.await(() -> missing.size() + " outcomes are missing. " + server.output(), () -> {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(200))) {
                    JsonNode outcome = Json.parse(record.value());
                    if (wanted.contains(outcome.get("offset").asLong())) {
                        missing.remove(outcome.get("offset").asLong());
                        found.add(outcome);
                    }
                }
                return missing.isEmpty();
            });
        }
        found.sort(Comparator.comparingLong(outcome -> outcome.get("offset").asLong()));
        return found;
    }
}
