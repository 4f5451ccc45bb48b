package io.sapwood.model.log;

import io.sapwood.model.error.ErrorCode;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Knows which of the partitions that take writes have a broker that answers, so that a write can be refused before it is
 * sent rather than left with an unknown outcome. Safe for any thread.
 */
public final class Pulse implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofSeconds(1);
    private static final int PROBE_TIMEOUT_MS = 2_000;

    /** One miss may be a pause of this process. */
    private static final int MISSES_TO_BE_AWAY = 2;

    /** This many take longer than Kafka's default time to elect a new leader. */
    private static final int MISSES_TO_BE_GONE = 6;

    private final Cluster cluster;
    private final Map<TopicPartition, OffsetSpec> probe = new HashMap<>();
    private final Map<TopicPartition, Integer> misses = new ConcurrentHashMap<>();
    private final Worker worker;

    public Pulse(Cluster cluster) {
        this.cluster = cluster;
        probe.put(Topics.CATALOG_PARTITION, OffsetSpec.latest());
        cluster.partitionsOf(Topics.NODE_EVENTS).forEach(partition -> probe.put(partition, OffsetSpec.latest()));
        worker = Worker.every("pulse", INTERVAL, this::feel);
    }

    /** Refuses a write that has not been sent yet, if the partition is away. */
    public void require(TopicPartition partition) {
        if (misses.getOrDefault(partition, 0) >= MISSES_TO_BE_AWAY) {
            throw ErrorCode.UNAVAILABLE.error("Kafka does not answer, so nothing was written. Reads go on.");
        }
    }

    /** Whether the partition has been away for so long that writes should stop waiting for it. */
    public boolean isGone(TopicPartition partition) {
        return misses.getOrDefault(partition, 0) >= MISSES_TO_BE_GONE;
    }

    public long countAway() {
        return misses.values().stream()
                .filter(count -> count >= MISSES_TO_BE_AWAY)
                .count();
    }

    private void feel() {
        ListOffsetsResult result =
                cluster.admin().listOffsets(probe, new ListOffsetsOptions().timeoutMs(PROBE_TIMEOUT_MS));
        for (TopicPartition partition : probe.keySet()) {
            try {
                Cluster.await(result.partitionResult(partition));
                misses.remove(partition);
            } catch (KafkaException e) {
                misses.merge(partition, 1, Integer::sum);
            }
        }
    }

    @Override
    public void close() {
        worker.close();
    }
}
