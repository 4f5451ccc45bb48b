package io.sapwood.ingest.stream;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.NodeEvents;
import io.sapwood.model.log.Peek;
import io.sapwood.model.log.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds where to go on in the updates topic when Kafka has let the group's offset expire. Each update that was forwarded
 * has left its offset in a result, which is younger than it and so outlives it, or in a node event that still waits.
 */
final class LostOffsets {
    /** How far the clock of an update's producer may be ahead. */
    private static final Duration SKEW = Duration.ofMinutes(1);

    private record Trace(long offset, long atMs) {}

    private LostOffsets() {}

    /** Empty if none was forwarded, or the topic has been made anew since. */
    static OptionalLong next(Cluster cluster, TopicPartition updates) {
        try (Peek peek = new Peek(cluster)) {
            List<Trace> traces = new ArrayList<>();
            // In this order, an event that is answered in between is seen at least once.
            for (String topic : List.of(Topics.NODE_EVENTS, Topics.UPDATE_RESULTS)) {
                for (TopicPartition partition : cluster.partitionsOf(topic)) {
                    peek.last(partition, record -> offsetIn(record, updates) >= 0)
                            .ifPresent(record -> traces.add(new Trace(offsetIn(record, updates), record.timestamp())));
                }
            }
            return traces.stream()
                    .filter(trace -> trace.offset() < cluster.endOffset(updates))
                    .filter(trace -> peek.first(updates, trace.offset())
                            .filter(update -> update.timestamp() <= trace.atMs() + SKEW.toMillis())
                            .isPresent())
                    .mapToLong(trace -> trace.offset() + 1)
                    .max();
        }
    }

    /** The offset of the update that a record stems from, or -1. */
    private static long offsetIn(ConsumerRecord<byte[], byte[]> record, TopicPartition updates) {
        if (record.topic().equals(Topics.NODE_EVENTS)) {
            return NodeEvents.parse(record)
                    .filter(event -> event.hasOrigin() && event.getOrigin().getPartition() == updates.partition())
                    .map(event -> event.getOrigin().getOffset())
                    .orElse(-1L);
        }
        try {
            JsonNode result = Json.parse(Objects.requireNonNullElse(record.value(), new byte[0]));
            return result.path("partition").asInt(-1) == updates.partition()
                    ? result.path("offset").asLong(-1)
                    : -1;
        } catch (SapwoodException e) {
            return -1;
        }
    }
}
