package io.sapwood.query.shard;

import io.sapwood.edge.peer.PeerKeys;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import io.sapwood.model.log.Worker;
import io.sapwood.model.peer.Candidacy;
import io.sapwood.model.peer.Roster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This replica's membership in the consumer group of all. It starts a round whenever the roster no longer says what is true of it,
 * and has its stores follow each roster. A roster only tells where to ask: the holder itself says whether it serves a partition.
 */
final class ReplicaGroup implements RosterAssignor.Member, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaGroup.class);
    private static final Duration POLL = Duration.ofMillis(100);

    private final Cluster cluster;
    private final ShardOptions options;
    private final HeldPartitions held;
    private final PeerKeys keys;
    private final RosterFile file;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Worker worker;
    private volatile Roster roster;
    private volatile boolean joined;

    ReplicaGroup(Cluster cluster, ShardOptions options, HeldPartitions held, PeerKeys keys, Path folder) {
        this.cluster = cluster;
        this.options = options;
        this.held = held;
        this.keys = keys;
        file = new RosterFile(folder, cluster.logId());
        roster = file.read();
        consumer = cluster.consumer(
                "replica-group",
                Map.of(
                        ConsumerConfig.GROUP_ID_CONFIG,
                        "sapwood-replicas",
                        // With this, one that returns takes its own place, and no round waits for its dead self.
                        ConsumerConfig.GROUP_INSTANCE_ID_CONFIG,
                        options.url().replaceAll("[^A-Za-z0-9.-]+", "_"),
                        ConsumerConfig.GROUP_PROTOCOL_CONFIG,
                        "classic",
                        ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
                        RosterAssignor.class.getName(),
                        ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
                        6_000,
                        ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
                        500,
                        RosterAssignor.MEMBER,
                        this));
        consumer.subscribe(List.of(Topics.LABEL_CHANGES), new ConsumerRebalanceListener() {
            @Override
            public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
                consumer.pause(partitions);
            }

            @Override
            public void onPartitionsRevoked(Collection<TopicPartition> partitions) {}
        });
        worker = Worker.start("replica-group", this::step, consumer::wakeup);
    }

    Roster roster() {
        return roster;
    }

    /** Whether a roster has named this process, so that its peers know its key. */
    boolean hasJoined() {
        return joined;
    }

    private void step() {
        consumer.poll(POLL);
        long nowMs = System.currentTimeMillis();
        boolean isTrue = Rosters.member(roster, options.url())
                .filter(listed -> listed.toBuilder().clearAssigned().build().equals(self()))
                .isPresent();
        if (!isTrue
                || roster.getMembersList().stream()
                        .anyMatch(member -> Rosters.isOverdue(member, nowMs, options.failover()))) {
            consumer.enforceRebalance("the roster is out of date");
        }
    }

    private Roster.Member self() {
        return Roster.Member.newBuilder()
                .setUrl(options.url())
                .setPublicKey(keys.publicKey())
                .addAllStored(held.stored())
                .addAllServed(held.served())
                .build();
    }

    @Override
    public Candidacy candidacy() {
        return Candidacy.newBuilder()
                .setMember(self())
                .setCopies(options.copies())
                .setLast(roster)
                .build();
    }

    @Override
    public Roster decide(List<Candidacy> all) {
        return Rosters.next(all, cluster.partitions(), System.currentTimeMillis(), options.failover());
    }

    @Override
    public void accept(Roster next) {
        keys.trust(next.getMembersList().stream()
                .collect(Collectors.toMap(Roster.Member::getUrl, Roster.Member::getPublicKey)));
        next.getMembersList().stream()
                .filter(member -> !Rosters.isPresent(member)
                        && Rosters.member(roster, member.getUrl())
                                .filter(Rosters::isPresent)
                                .isPresent())
                .forEach(member -> LOG.warn(
                        "The replica {} has left. Its partitions {} are copied anew unless it is back in {} s",
                        member.getUrl(),
                        member.getAssignedList(),
                        options.failover().toSeconds()));
        roster = next;
        // Kafka answers a member that returns with the roster that its last process got.
        Rosters.member(next, options.url())
                .filter(listed -> listed.getPublicKey().equals(keys.publicKey()))
                .ifPresent(listed -> {
                    held.keep(Rosters.toKeep(next, listed));
                    joined = true;
                });
        file.write(next);
    }

    @Override
    public void close() {
        worker.close();
        consumer.close(CloseOptions.timeout(Cluster.CLOSE_TIMEOUT)
                .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    }
}
