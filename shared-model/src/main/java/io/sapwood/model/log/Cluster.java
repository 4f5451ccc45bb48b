package io.sapwood.model.log;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A Kafka cluster that has Sapwood's topics, and the source of its clients. Safe for any thread. */
public final class Cluster implements AutoCloseable {
    public static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(5);
    private static final AtomicInteger CLIENTS = new AtomicInteger();

    private final String bootstrapServers;
    private final Admin admin;
    private final int partitions;
    private final String logId;

    /** Connects, and creates the topics that are missing. {@code newPartitions} counts only if all are. */
    public Cluster(String bootstrapServers, int newPartitions) {
        this.bootstrapServers = bootstrapServers;
        admin = Admin.create(settings("admin"));
        List<NewTopic> wanted = Topics.definitions(newPartitions);
        Set<String> existing = await(admin.listTopics().names());
        if (existing.contains(Topics.LABEL_CHANGES)) {
            wanted = Topics.definitions(partitionsOf(Topics.LABEL_CHANGES));
        }
        create(wanted.stream().filter(topic -> !existing.contains(topic.name())).toList());
        partitions = partitionsOf(Topics.LABEL_CHANGES);
        logId = describe(Topics.LABEL_CHANGES).topicId().toString();
        for (String topic : List.of(Topics.NODE_EVENTS, Topics.REPLIES, Topics.UPDATE_RESULTS)) {
            if (partitionsOf(topic) != partitions) {
                throw new IllegalStateException(
                        topic + " has " + partitionsOf(topic) + " partitions and " + Topics.LABEL_CHANGES + " has "
                                + partitions + ". A document's partition must be the same in both.");
            }
        }
    }

    /** The cluster that the {@code sapwood.kafka} settings name. */
    public static Cluster configured(Function<String, Optional<String>> settings) {
        return new Cluster(
                settings.apply("sapwood.kafka.bootstrap-servers").orElse("127.0.0.1:9092"),
                settings.apply("sapwood.kafka.partitions")
                        .map(Integer::parseInt)
                        .orElse(4));
    }

    public int partitions() {
        return partitions;
    }

    /** Names this very log: it differs in another cluster, and after the topic is made anew. */
    public String logId() {
        return logId;
    }

    public Admin admin() {
        return admin;
    }

    /** The offset after the last record, whether committed or not. */
    public long endOffset(TopicPartition partition) {
        return await(admin.listOffsets(Map.of(partition, OffsetSpec.latest())).partitionResult(partition))
                .offset();
    }

    /** A producer that sends at once and waits for every replica. The caller closes it. */
    public KafkaProducer<byte[], byte[]> producer(String role, Map<String, Object> own) {
        Map<String, Object> settings = settings(role);
        settings.put(ProducerConfig.LINGER_MS_CONFIG, 0);
        settings.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Topics.MAX_RECORD_BYTES);
        settings.putAll(own);
        return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** A consumer of committed records that commits no offsets by itself. The caller closes it. */
    public KafkaConsumer<byte[], byte[]> consumer(String role, Map<String, Object> own) {
        Map<String, Object> settings = settings(role);
        settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
        settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
        settings.putAll(own);
        return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** The result of a call to Kafka, whose clients all have their own time limits. */
    public static <T> T await(Future<T> call) {
        try {
            return call.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e.getCause());
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    private void create(List<NewTopic> topics) {
        for (Future<Void> creation : admin.createTopics(topics).values().values()) {
            try {
                await(creation);
            } catch (TopicExistsException e) {
                // Another service started at the same moment.
            }
        }
    }

    private int partitionsOf(String topic) {
        return describe(topic).partitions().size();
    }

    /** A topic that was just created takes a moment to reach the broker that answers. */
    private TopicDescription describe(String topic) {
        for (int attempt = 1; ; attempt++) {
            try {
                return await(requireNonNull(
                        admin.describeTopics(List.of(topic)).topicNameValues().get(topic)));
            } catch (UnknownTopicOrPartitionException e) {
                if (attempt == 200) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
            }
        }
    }

    private Map<String, Object> settings(String role) {
        Map<String, Object> settings = new HashMap<>();
        settings.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
        settings.put(CommonClientConfigs.CLIENT_ID_CONFIG, "sapwood-" + role + "-" + CLIENTS.incrementAndGet());
        settings.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
        settings.put(CommonClientConfigs.METRIC_REPORTER_CLASSES_CONFIG, "");
        settings.put(CommonClientConfigs.RETRY_BACKOFF_MS_CONFIG, 20);
        settings.put(CommonClientConfigs.SEND_BUFFER_CONFIG, -1);
        settings.put(CommonClientConfigs.RECEIVE_BUFFER_CONFIG, -1);
        return settings;
    }

    @Override
    public void close() {
        admin.close(CLOSE_TIMEOUT);
    }
}
