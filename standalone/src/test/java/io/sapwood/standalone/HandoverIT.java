package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerPartitionAssignor;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A labeler that dies while it hands a partition over. */
class HandoverIT {
    /** Deals as the first of a handover's two rounds does: what is being given up goes to nobody. */
    public static final class FirstRound implements ConsumerPartitionAssignor {
        @Override
        public String name() {
            return CooperativeStickyAssignor.COOPERATIVE_STICKY_ASSIGNOR_NAME;
        }

        @Override
        public GroupAssignment assign(org.apache.kafka.common.Cluster metadata, GroupSubscription members) {
            Assignment share = new Assignment(List.of(new TopicPartition(Topics.NODE_EVENTS, 0)));
            return new GroupAssignment(
                    members.groupSubscription().keySet().stream().collect(Collectors.toMap(id -> id, id -> share)));
        }
    }

    @Test
    void leavesNoPartitionWithoutAWriterWhenItReturns(@TempDir Path data) {
        try (Server server = new Server(data, "-Dsapwood.labeling.instance-id=only")) {
            server.send("PUT", "/c", "{\"shards\": 2}").ok();
            server.whileStopped(admin -> {
                Node broker = Cluster.await(admin.describeCluster().nodes())
                        .iterator()
                        .next();
                Map<String, Object> settings = Map.of(
                        "bootstrap.servers",
                        broker.host() + ":" + broker.port(),
                        "group.id",
                        "sapwood-labelers",
                        "group.instance.id",
                        "only",
                        "session.timeout.ms",
                        600_000,
                        "enable.auto.commit",
                        false,
                        "partition.assignment.strategy",
                        FirstRound.class.getName());
                try (KafkaConsumer<byte[], byte[]> member =
                        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
                    member.subscribe(List.of(Topics.NODE_EVENTS));
                    Server.await(() -> "a share", () -> {
                        member.poll(Duration.ofMillis(50));
                        if (member.assignment().size() > 1) {
                            member.enforceRebalance();
                        }
                        return member.assignment().size() == 1;
                    });
                }
            });
            server.start();
            for (String name : List.of("a", "b", "c", "d", "e", "f")) {
                assertThat(server.store("c", name, "<r/>").status()).isEqualTo(201);
            }
        }
    }
}
