package io.sapwood.model.log;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.LogDirDescription;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A Kafka cluster that has Sapwood's topics, and the source of its clients. Safe for any thread. */
public final class Cluster implements AutoCloseable {
    public static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(5);
    private static final int END_OFFSET_TIMEOUT_MS = 15_000;
    private static final AtomicInteger CLIENTS = new AtomicInteger();

    /** The settings of Kafka's clients that concern security. Each passes through from {@code sapwood.kafka.NAME}. */
    private static final Pattern SECURITY = Pattern.compile("(security|ssl|sasl)\\..*");

    private final Map<String, Object> common = new HashMap<>();
    private final Admin admin;
    private final int partitions;
    private final String logId;

    /** Connects to the cluster that the {@code sapwood.kafka} settings name. See {@link TopicSetup} for its topics. */
    public Cluster(Function<String, Optional<String>> settings) {
        common.put(
                CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG,
                settings.apply("sapwood.kafka.bootstrap-servers").orElse("127.0.0.1:9092"));
        AdminClientConfig.configNames().stream()
                .filter(SECURITY.asMatchPredicate())
                .forEach(name -> settings.apply("sapwood.kafka." + name).ifPresent(value -> common.put(name, value)));
        admin = Admin.create(settings("admin"));
        try {
            TopicSetup setup = new TopicSetup(admin, settings);
            TopicSetup.Log log = setup.run();
            partitions = log.partitions();
            logId = log.id();
            if (setup.mendsEvents()) {
                EventsMend.run(this);
            }
        } catch (RuntimeException e) {
            admin.close(Duration.ZERO);
            throw e;
        }
    }

    /** The partitions of one of the topics that are divided by document. */
    public List<TopicPartition> partitionsOf(String topic) {
        return IntStream.range(0, partitions)
                .mapToObj(number -> new TopicPartition(topic, number))
                .toList();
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
        ListOffsetsOptions options = new ListOffsetsOptions().timeoutMs(END_OFFSET_TIMEOUT_MS);
        return await(admin.listOffsets(Map.of(partition, OffsetSpec.latest()), options)
                        .partitionResult(partition))
                .offset();
    }

    /** The log folders of each broker. Asking takes the right to describe the cluster. */
    Map<Integer, Map<String, LogDirDescription>> disks() {
        List<Integer> brokers =
                await(admin.describeCluster().nodes()).stream().map(Node::id).toList();
        return await(admin.describeLogDirs(brokers).allDescriptions());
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

    private Map<String, Object> settings(String role) {
        Map<String, Object> settings = new HashMap<>(common);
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
        admin.close(Duration.ZERO);
    }
}
