package io.sapwood.labeling.log;

import io.sapwood.labeling.write.Labeling;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import io.sapwood.model.log.Worker;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shares the partitions among the labeling services through a Kafka consumer group, and runs a writer for each that falls
 * to this one. The group only deals out work: two writers of one partition are kept apart by {@link Tenure}.
 */
public final class LabelerGroup implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LabelerGroup.class);

    private final Map<TopicPartition, PartitionWriter> writers = new ConcurrentHashMap<>();
    private final Cluster cluster;
    private final Labeling labeling;
    private final KafkaConsumer<byte[], byte[]> member;
    private final Worker worker;

    private final Duration stallAfter;
    private final Recovery.Life life = new Recovery.Life();
    private final Warming warming = new Warming();
    private Set<Integer> reported = Set.of();
    private volatile boolean joined;

    /**
     * @param instanceId a service that comes back with the same one gets its partitions back at once
     * @param stallAfter how long a partition may stand still before that is reported
     */
    public LabelerGroup(Cluster cluster, Labeling labeling, String instanceId, Duration stallAfter) {
        this.stallAfter = stallAfter;
        this.cluster = cluster;
        this.labeling = labeling;
        // A new broker makes its log of transactions when first asked, which can be while the group forms.
        cluster.admin().describeTransactions(List.of(Tenure.transactionalId(0)));
        member = cluster.consumer(
                "labeler-group",
                Map.of(
                        ConsumerConfig.GROUP_ID_CONFIG,
                        "sapwood-labelers",
                        ConsumerConfig.GROUP_INSTANCE_ID_CONFIG,
                        instanceId,
                        ConsumerConfig.GROUP_PROTOCOL_CONFIG,
                        "classic",
                        ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
                        HandoverAssignor.class.getName(),
                        HandoverAssignor.WARM_UP,
                        warming,
                        HandoverAssignor.PARTITIONS,
                        cluster.partitions(),
                        ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
                        6_000,
                        ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
                        1_000));
        member.subscribe(List.of(Topics.NODE_EVENTS), new ConsumerRebalanceListener() {
            @Override
            public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
                member.pause(partitions);
                start(partitions);
                if (!joined) {
                    // Kafka gives a member that returns its last share, and starts no round. But a handover takes two,
                    // and if
                    // the member died between them, the partition that it gave up has no owner.
                    member.enforceRebalance("a labeler has started");
                }
                joined = true;
            }

            @Override
            public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
                stop(partitions);
            }
        });
        worker = Worker.start("labeler-group", this::step, member::wakeup);
    }

    /** Whether every partition that is to be this service's has caught up and takes writes. */
    public boolean isReady() {
        return joined
                && warming.partitions.isEmpty()
                && !labeling.copy().store().damage().isFound()
                && writers.values().stream().allMatch(PartitionWriter::isWriting)
                && stalls().isEmpty();
    }

    /** The partitions that have stopped moving, each with what is known of the cause. */
    public Map<Integer, String> stalls() {
        Map<Integer, String> stalls = new TreeMap<>();
        writers.forEach((partition, writer) -> {
            Duration standstill = writer.standstill();
            if (standstill.compareTo(stallAfter) > 0) {
                stalls.put(
                        partition.partition(),
                        "It has not moved for " + standstill.toSeconds() + " s. " + writer.hindrance());
            }
        });
        return stalls;
    }

    private void step() {
        member.poll(Duration.ofMillis(200));
        if (warming.hasNews()) {
            member.enforceRebalance("a labeler has caught up with the partitions that it is to take");
        }
        Map<Integer, String> stalls = stalls();
        stalls.forEach((partition, cause) -> {
            if (!reported.contains(partition)) {
                LOG.error("Partition {} has stalled; \"sapwood partitions\" shows on what. {}", partition, cause);
            }
        });
        reported.stream()
                .filter(partition -> !stalls.containsKey(partition))
                .forEach(partition -> LOG.warn("Partition {} is no longer stalled here", partition));
        reported = stalls.keySet();
    }

    public boolean isHealthy() {
        return labeling.copy().store().isHealthy();
    }

    /** Partitions that an operator has added to the topic hold nothing. */
    private void start(Collection<TopicPartition> partitions) {
        partitions.stream()
                .filter(partition -> partition.partition() < cluster.partitions())
                .forEach(partition ->
                        writers.put(partition, new PartitionWriter(cluster, labeling, partition.partition(), life)));
    }

    /** All are told first, so that none of them takes its partition back while another is being waited for. */
    private void stop(Collection<TopicPartition> partitions) {
        List<PartitionWriter> stopping = partitions.stream()
                .map(writers::remove)
                .filter(Objects::nonNull)
                .toList();
        stopping.forEach(PartitionWriter::stop);
        stopping.forEach(PartitionWriter::close);
    }

    @Override
    public void close() {
        worker.close();
        stop(List.copyOf(writers.keySet()));
        member.close(CloseOptions.timeout(Cluster.CLOSE_TIMEOUT));
    }

    private final class Warming implements HandoverAssignor.WarmUp {
        private volatile Set<Integer> partitions = Set.of();
        private Set<Integer> announced = Set.of();

        @Override
        public void follow(Set<Integer> next) {
            partitions = next;
            labeling.copy().warmUp(next);
        }

        @Override
        public Set<Integer> announce() {
            announced = partitions.stream().filter(labeling.copy()::isWarm).collect(Collectors.toSet());
            return announced;
        }

        /** One round for all of them. */
        boolean hasNews() {
            return !announced.containsAll(partitions) && partitions.stream().allMatch(labeling.copy()::isWarm);
        }
    }
}
