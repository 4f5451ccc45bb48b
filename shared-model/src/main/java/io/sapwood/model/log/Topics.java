package io.sapwood.model.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.wire.Abandon;
import io.sapwood.model.wire.NodeEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.utils.Utils;

/** The topics and their settings. */
public final class Topics {
    /** Checked writes, from ingest-service to the labelers. The labelers trim what they have committed. */
    public static final String NODE_EVENTS = "sapwood.node-events";

    /** The newest image of every block. This topic is the database. */
    public static final String LABEL_CHANGES = "sapwood.label-changes";

    /** Outcomes of node events, for the ingest-service that waits for them. */
    public static final String REPLIES = "sapwood.replies";

    /** Collections and their resources. */
    public static final String CATALOG = "sapwood.catalog";

    /** Updates as JSON from any producer. It has one partition, so their order holds whatever their keys. */
    public static final String UPDATES = "sapwood.updates";

    public static final String UPDATE_RESULTS = "sapwood.update-results";

    public static final TopicPartition CATALOG_PARTITION = new TopicPartition(CATALOG, 0);

    /** With a number after it, the name of an empty topic that records how many partitions the database has. */
    static final String MARKER = "sapwood.partitions-";

    /** The format of node events and replies. */
    public static final int EVENT_FORMAT = 1;

    /** The largest record that the topics take. */
    public static final int MAX_RECORD_BYTES = 8 << 20;

    /** How long a store may stay behind and still learn of every deletion. */
    public static final Duration TOMBSTONE_RETENTION = Duration.ofDays(7);

    /** How old a segment of the node events, or of label changes that are due for cleaning, may get before a record closes it. */
    public static final Duration CLEANING_LAG = Duration.ofMinutes(15);

    /** The same for the node events on a single broker, whose disk would keep the end of a load that long. */
    public static final Duration EVENT_SEGMENT_AGE = Duration.ofSeconds(1);

    /** How far a follower may fall behind, as in a large load, and still read an uncompacted log. */
    private static final Duration FOLLOWER_GRACE = Duration.ofMinutes(10);

    /** How long dead records stay at most while they are too few to be worth a cleaning. */
    static final Duration LONGEST_LAG = Duration.ofDays(7);

    /** The settings that only save disk or time. A hosted broker may have bounds of its own for them. */
    static final Set<String> TUNING = Set.of(
            TopicConfig.SEGMENT_BYTES_CONFIG,
            TopicConfig.SEGMENT_MS_CONFIG,
            TopicConfig.FLUSH_MESSAGES_INTERVAL_CONFIG,
            TopicConfig.MIN_CLEANABLE_DIRTY_RATIO_CONFIG,
            TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG);

    /** What a topic's setting must be, and what would happen otherwise. */
    record Rule(String setting, Predicate<String> allows, String otherwise) {
        static Rule is(String setting, String value, String harm) {
            return new Rule(setting, value::equals, harm + "; set it to " + value);
        }

        static Rule atLeast(String setting, long least, String harm) {
            return new Rule(
                    setting, value -> Long.parseLong(value) >= least, harm + "; set it to " + least + " or more");
        }
    }

    private Topics() {}

    /** Not negative. */
    public static int hash(String collection, String document) {
        return Utils.toPositive(Utils.murmur2(key(collection, document)));
    }

    /** The key of a document's node events and update results. */
    public static byte[] key(String collection, String document) {
        return (collection + '/' + document).getBytes(UTF_8);
    }

    /** A node event that asks for nothing. */
    public static byte[] emptyEvent() {
        return NodeEvent.newBuilder()
                .setFormat(EVENT_FORMAT)
                .setAbandon(Abandon.getDefaultInstance())
                .build()
                .toByteArray();
    }

    static List<NewTopic> definitions(int partitions, int replicas) {
        Map<String, String> compacted = Map.of(
                TopicConfig.CLEANUP_POLICY_CONFIG,
                TopicConfig.CLEANUP_POLICY_COMPACT,
                TopicConfig.MIN_CLEANABLE_DIRTY_RATIO_CONFIG,
                "0.3",
                // A follower that meets compaction shows nothing new until it has reached the end of the log.
                TopicConfig.MIN_COMPACTION_LAG_MS_CONFIG,
                millis(FOLLOWER_GRACE),
                // When it has passed, Kafka copies a whole partition for one new record. See Cleaning.
                TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG,
                millis(LONGEST_LAG),
                TopicConfig.DELETE_RETENTION_MS_CONFIG,
                millis(TOMBSTONE_RETENTION));
        Map<String, String> trimmed = Map.of(
                TopicConfig.RETENTION_MS_CONFIG, "-1",
                TopicConfig.RETENTION_BYTES_CONFIG, "-1",
                TopicConfig.SEGMENT_MS_CONFIG, millis(replicas == 1 ? EVENT_SEGMENT_AGE : CLEANING_LAG));
        Map<String, String> fleeting = Map.of(
                TopicConfig.RETENTION_MS_CONFIG, millis(Duration.ofHours(1)),
                TopicConfig.SEGMENT_MS_CONFIG, millis(Duration.ofHours(1)),
                // Nobody waits for a reply across a power cut.
                TopicConfig.FLUSH_MESSAGES_INTERVAL_CONFIG, Long.toString(Long.MAX_VALUE));
        return List.of(
                topic(NODE_EVENTS, partitions, replicas, trimmed),
                topic(LABEL_CHANGES, partitions, replicas, compacted),
                topic(REPLIES, partitions, replicas, fleeting),
                topic(CATALOG, 1, replicas, compacted),
                topic(UPDATES, 1, replicas, Map.of()),
                topic(UPDATE_RESULTS, partitions, replicas, Map.of()));
    }

    /** What an operator may not change of a topic. */
    static List<Rule> rules(String topic, int replicas) {
        boolean truth = topic.equals(LABEL_CHANGES) || topic.equals(CATALOG);
        List<Rule> rules = new ArrayList<>(List.of(
                Rule.is(
                        TopicConfig.CLEANUP_POLICY_CONFIG,
                        truth ? "compact" : "delete",
                        "so Kafka would lose records, or keep all"),
                Rule.is(
                        TopicConfig.UNCLEAN_LEADER_ELECTION_ENABLE_CONFIG,
                        "false",
                        "so a failover could lose acknowledged writes"),
                Rule.atLeast(
                        TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG,
                        inSync(replicas),
                        "so one broker's failure could lose writes"),
                Rule.atLeast(
                        TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
                        MAX_RECORD_BYTES,
                        "so a large record would stop its partition")));
        if (truth) {
            rules.add(Rule.atLeast(
                    TopicConfig.DELETE_RETENTION_MS_CONFIG,
                    TOMBSTONE_RETENTION.toMillis(),
                    "so a store could miss deletions"));
        } else if (topic.equals(NODE_EVENTS)) {
            Stream.of(TopicConfig.RETENTION_MS_CONFIG, TopicConfig.RETENTION_BYTES_CONFIG)
                    .forEach(limit ->
                            rules.add(Rule.is(limit, "-1", "so Kafka could delete writes before they are labelled")));
        }
        return rules;
    }

    private static int inSync(int replicas) {
        return replicas > 2 ? 2 : 1;
    }

    private static NewTopic topic(String name, int partitions, int replicas, Map<String, String> own) {
        Map<String, String> settings = new HashMap<>(own);
        settings.putIfAbsent(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_DELETE);
        settings.put(TopicConfig.UNCLEAN_LEADER_ELECTION_ENABLE_CONFIG, "false");
        settings.put(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, Integer.toString(inSync(replicas)));
        settings.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(MAX_RECORD_BYTES));
        settings.put(TopicConfig.SEGMENT_BYTES_CONFIG, Integer.toString(32 << 20));
        return new NewTopic(name, partitions, (short) replicas).configs(settings);
    }

    private static String millis(Duration duration) {
        return Long.toString(duration.toMillis());
    }
}
