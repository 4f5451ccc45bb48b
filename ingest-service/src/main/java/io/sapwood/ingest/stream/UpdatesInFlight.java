package io.sapwood.ingest.stream;

import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/**
 * Estimates how many forwarded updates still wait for the labelers. Keeping that small leaves a flood in the updates
 * topic, where the writes that come over HTTP do not queue behind it.
 *
 * <p>Every update adds one record to the results topic, so that topic's growth counts the finished ones. Transaction
 * markers add to it too, which only makes the estimate low.
 */
final class UpdatesInFlight {
    private final Cluster cluster;
    private final long limit;
    private long waiting;
    private long results;

    UpdatesInFlight(Cluster cluster, long limit) {
        this.cluster = cluster;
        this.limit = limit;
        results = countResults();
    }

    void add(int forwarded) {
        waiting += forwarded;
    }

    /** Asks Kafka only when the last estimate has reached the limit. */
    boolean isFull() {
        if (waiting >= limit) {
            long before = results;
            results = countResults();
            waiting = Math.max(waiting - Math.max(results - before, 0), 0);
        }
        return waiting >= limit;
    }

    private long countResults() {
        Map<TopicPartition, OffsetSpec> ends = cluster.partitionsOf(Topics.UPDATE_RESULTS).stream()
                .collect(Collectors.toMap(partition -> partition, partition -> OffsetSpec.latest()));
        return Cluster.await(cluster.admin().listOffsets(ends).all()).values().stream()
                .mapToLong(end -> end.offset())
                .sum();
    }
}
