package io.sapwood.model.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.NewTopic;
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

    /** The format of node events and replies. */
    public static final int EVENT_FORMAT = 1;

    /** The largest record that the topics take. */
    public static final int MAX_RECORD_BYTES = 8 << 20;

    /** How long a store may stay behind and still learn of every deletion. */
    public static final Duration TOMBSTONE_RETENTION = Duration.ofDays(7);

    /** How old a segment of the label changes or node events gets before the next record closes it for cleaning. */
    public static final Duration CLEANING_LAG = Duration.ofMinutes(15);

    private Topics() {}

    /** The partition of a document, which is the same in node events, label changes, replies and update results. */
    public static int partition(String collection, String document, int partitions) {
        return Utils.toPositive(Utils.murmur2(key(collection, document))) % partitions;
    }

    /** The key of a document's node events and update results. */
    public static byte[] key(String collection, String document) {
        return (collection + '/' + document).getBytes(UTF_8);
    }

    static List<NewTopic> definitions(int partitions) {
        Map<String, String> compacted = Map.of(
                TopicConfig.CLEANUP_POLICY_CONFIG,
                TopicConfig.CLEANUP_POLICY_COMPACT,
                TopicConfig.MIN_CLEANABLE_DIRTY_RATIO_CONFIG,
                "0.3",
                // Tombstones are tiny and never reach the ratio, so it is the lag that frees deleted documents.
                TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG,
                millis(CLEANING_LAG),
                TopicConfig.DELETE_RETENTION_MS_CONFIG,
                millis(TOMBSTONE_RETENTION));
        Map<String, String> trimmed =
                Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1", TopicConfig.SEGMENT_MS_CONFIG, millis(CLEANING_LAG));
        Map<String, String> fleeting = Map.of(
                TopicConfig.RETENTION_MS_CONFIG, millis(Duration.ofHours(1)),
                TopicConfig.SEGMENT_MS_CONFIG, millis(Duration.ofHours(1)),
                // Nobody waits for a reply across a power cut.
                TopicConfig.FLUSH_MESSAGES_INTERVAL_CONFIG, Long.toString(Long.MAX_VALUE));
        return List.of(
                topic(NODE_EVENTS, partitions, trimmed),
                topic(LABEL_CHANGES, partitions, compacted),
                topic(REPLIES, partitions, fleeting),
                topic(CATALOG, 1, compacted),
                topic(UPDATES, 1, Map.of()),
                topic(UPDATE_RESULTS, partitions, Map.of()));
    }

    private static NewTopic topic(String name, int partitions, Map<String, String> own) {
        Map<String, String> settings = new HashMap<>(own);
        settings.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(MAX_RECORD_BYTES));
        settings.put(TopicConfig.SEGMENT_BYTES_CONFIG, Integer.toString(32 << 20));
        return new NewTopic(name, Optional.of(partitions), Optional.empty()).configs(settings);
    }

    private static String millis(Duration duration) {
        return Long.toString(duration.toMillis());
    }
}
