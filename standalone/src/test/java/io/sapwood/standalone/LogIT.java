package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.model.change.Change;
import io.sapwood.model.change.ChangeCodec;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Commit;
import io.sapwood.store.LogPosition;
import io.sapwood.store.NodeStore;
import io.sapwood.store.StoreOptions;
import io.sapwood.store.follow.ChangeFollower;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is checked of the log before it is trusted, on a broker in this process. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LogIT {
    private static final TopicPartition CHANGES = new TopicPartition(Topics.LABEL_CHANGES, 0);
    private static final Map<String, String> SETTINGS = new HashMap<>();

    private static EmbeddedBroker broker;
    private static Cluster cluster;

    @TempDir
    Path folder;

    @BeforeAll
    static void start(@TempDir Path log) {
        java.util.logging.Logger.getLogger("").setLevel(java.util.logging.Level.SEVERE);
        int port = Server.freePort();
        broker = new EmbeddedBroker(log, port, Server.freePort(), Map.of());
        SETTINGS.putAll(
                Map.of("sapwood.kafka.bootstrap-servers", "127.0.0.1:" + port, "sapwood.kafka.partitions", "1"));
        cluster = connect();
        SETTINGS.remove("sapwood.kafka.partitions");
    }

    @AfterAll
    static void stop() {
        cluster.close();
        broker.close();
    }

    @ParameterizedTest
    @CsvSource({
        "sapwood.label-changes, cleanup.policy, 'compact,delete', compact",
        "sapwood.label-changes, delete.retention.ms, 1000, 604800000",
        "sapwood.catalog, unclean.leader.election.enable, true, false",
        "sapwood.node-events, retention.ms, 60000, -1",
        "sapwood.node-events, retention.bytes, 1000000, -1",
        "sapwood.updates, cleanup.policy, compact, delete"
    })
    void aSettingThatCouldLoseDataIsRefused(String topic, String setting, String unsafe, String safe) {
        alter(topic, setting, unsafe);
        awaitRefusal(topic + " has " + setting + "=" + unsafe);
        alter(topic, setting, safe);
        Server.await(LogIT::refusal, () -> refusal().isEmpty());
    }

    @Test
    void aStoreThatIsOlderThanTheTombstonesOrAheadOfTheLogIsRebuilt() {
        try (KafkaProducer<byte[], byte[]> labeler = labeler()) {
            for (int events = 1; events <= 2; events++) {
                checkpoint(labeler, events);
                labeler.commitTransaction();
            }
        }
        long longAgoMs = System.currentTimeMillis()
                - Topics.TOMBSTONE_RETENTION.plusHours(1).toMillis();
        for (LogPosition position : List.of(
                new LogPosition(0, 1, 1, 0, longAgoMs), new LogPosition(0, 1_000, 1, 0, System.currentTimeMillis()))) {
            try (NodeStore store = open()) {
                store.apply(List.of(), position, true);
                assertThatThrownBy(() -> follow(store)).hasMessageContaining("too far");
            }
            try (NodeStore store = open()) {
                assertThat(store.position(0)).isEqualTo(LogPosition.start(0));
            }
        }
    }

    /** Otherwise a replica that trails a large load would hide every other write until that is over. */
    @Test
    void recentChangesAreNotCompacted() {
        assertThat(TopicSettings.of(cluster, Topics.LABEL_CHANGES)
                        .get("min.compaction.lag.ms")
                        .value())
                .isEqualTo("600000");
    }

    /** To a reader, an aborted transaction looks as compaction does, which may have taken part of the next one. */
    @Test
    void afterAGapNothingIsShownBeforeTheEndOfTheLog() {
        try (NodeStore store = open();
                ChangeFollower follower = follow(store);
                KafkaProducer<byte[], byte[]> labeler = labeler()) {
            Server.await(() -> "catching up", () -> follower.poll(Duration.ofMillis(50)));
            checkpoint(labeler, 10);
            labeler.abortTransaction();
            checkpoint(labeler, 11);
            labeler.commitTransaction();
            checkpoint(labeler, 12);
            Server.await(() -> "the gap", () -> !follower.poll(Duration.ofMillis(50)));
            assertThat(store.position(0).events()).isEqualTo(11);
            labeler.commitTransaction();
            Server.await(() -> "the end", () -> follower.poll(Duration.ofMillis(50)));
            assertThat(store.position(0).events()).isEqualTo(12);
            assertThat(store.position(0).noticesFrom())
                    .as("where the chain of checkpoints last broke")
                    .isEqualTo(11);
        }
    }

    @Test
    @Order(Order.DEFAULT + 1)
    void addedPartitionsAreLeftUnusedAndADeletedLogIsRefused() {
        SETTINGS.put("sapwood.kafka.partitions", "2");
        assertThat(refusal()).contains("was created with 1");
        SETTINGS.remove("sapwood.kafka.partitions");
        Cluster.await(cluster.admin()
                .createPartitions(
                        Stream.of(Topics.NODE_EVENTS, Topics.LABEL_CHANGES, Topics.REPLIES, Topics.UPDATE_RESULTS)
                                .collect(Collectors.toMap(topic -> topic, topic -> NewPartitions.increaseTo(2))))
                .all());
        Server.await(
                () -> "the new partition",
                () -> Cluster.await(cluster.admin()
                                        .describeTopics(List.of(Topics.LABEL_CHANGES))
                                        .allTopicNames())
                                .get(Topics.LABEL_CHANGES)
                                .partitions()
                                .size()
                        == 2);
        try (Cluster grown = connect()) {
            assertThat(grown.partitions()).isEqualTo(1);
        }
        Cluster.await(
                cluster.admin().deleteTopics(List.of(Topics.LABEL_CHANGES)).all());
        Server.await(
                () -> "the deletion",
                () -> !Cluster.await(cluster.admin().listTopics().names()).contains(Topics.LABEL_CHANGES));
        assertThat(refusal()).contains("has been deleted");
    }

    /** As a hosted broker has one. */
    public static final class LargeSegmentsOnly implements CreateTopicPolicy {
        @Override
        public void validate(RequestMetadata request) {
            if (Long.parseLong(request.configs().getOrDefault("segment.bytes", "1073741824")) < 50 << 20) {
                throw new PolicyViolationException("segment.bytes must be 50 MiB or more.");
            }
        }

        @Override
        public void configure(Map<String, ?> settings) {}

        @Override
        public void close() {}
    }

    @Test
    void aBrokersOwnBoundsAndTheOperatorsSettingsAreTaken() {
        int port = Server.freePort();
        Map<String, String> settings = Map.of(
                "sapwood.kafka.bootstrap-servers",
                "127.0.0.1:" + port,
                "sapwood.kafka.topic-settings",
                "segment.ms=14400000, file.delete.delay.ms=7");
        try (EmbeddedBroker hosted = new EmbeddedBroker(
                        folder,
                        port,
                        Server.freePort(),
                        Map.of("create.topic.policy.class.name", LargeSegmentsOnly.class.getName()));
                Cluster bounded = new Cluster(name -> Optional.ofNullable(settings.get(name)))) {
            Config config = TopicSettings.of(bounded, Topics.LABEL_CHANGES);
            assertThat(Stream.of("cleanup.policy", "segment.bytes", "segment.ms")
                            .map(name -> config.get(name).value()))
                    .containsExactly("compact", "1073741824", "14400000");
        }
    }

    private NodeStore open() {
        return NodeStore.open(folder, new StoreOptions(cluster.logId(), 1 << 20, 1 << 20, null, id -> List.of()));
    }

    private static ChangeFollower follow(NodeStore store) {
        return new ChangeFollower(cluster, store, CHANGES.partition(), document -> true);
    }

    private static KafkaProducer<byte[], byte[]> labeler() {
        KafkaProducer<byte[], byte[]> producer = cluster.producer("test", Map.of("transactional.id", "test"));
        producer.initTransactions();
        return producer;
    }

    /** Leaves its transaction open. */
    private static void checkpoint(KafkaProducer<byte[], byte[]> producer, long events) {
        producer.beginTransaction();
        ChangeCodec.encode(
                new Change.Checkpoint(Commit.newBuilder()
                        .setEvents(events)
                        .setEventsBefore(events == 12 ? 11 : events)
                        .build()),
                (key, value) -> Cluster.await(producer.send(new ProducerRecord<>(CHANGES.topic(), 0, key, value))));
    }

    private static Cluster connect() {
        return new Cluster(name -> Optional.ofNullable(SETTINGS.get(name)));
    }

    private static String refusal() {
        try {
            connect().close();
            return "";
        } catch (IllegalStateException e) {
            return e.getMessage();
        }
    }

    private static void awaitRefusal(String text) {
        Server.await(LogIT::refusal, () -> refusal().contains(text));
    }

    private static void alter(String topic, String setting, String value) {
        TopicSettings.alter(cluster, topic, Map.of(setting, value));
    }
}
