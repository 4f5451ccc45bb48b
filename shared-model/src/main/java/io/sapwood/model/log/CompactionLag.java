package io.sapwood.model.log;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@code max.compaction.lag.ms} of a topic. */
record CompactionLag(Admin admin, String topic) {
    static final String SETTING = TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG;

    private static final Logger LOG = LoggerFactory.getLogger(CompactionLag.class);

    /** The lag among the settings of its topic. */
    static Duration of(Config config) {
        return Duration.ofMillis(Long.parseLong(config.get(SETTING).value()));
    }

    Config describe() {
        return Cluster.await(requireNonNull(
                admin.describeConfigs(List.of(resource())).values().get(resource())));
    }

    void lengthen() {
        set(Topics.LONGEST_LAG, "Kafka copies a whole partition for each small write");
    }

    /** False if Kafka does not allow it. */
    boolean shorten(Duration lag) {
        return set(lag, "Deleted data stays in the log for days");
    }

    private boolean set(Duration lag, String harm) {
        AlterConfigOp change =
                new AlterConfigOp(new ConfigEntry(SETTING, Long.toString(lag.toMillis())), AlterConfigOp.OpType.SET);
        try {
            Cluster.await(admin.incrementalAlterConfigs(Map.of(resource(), List.of(change)))
                    .all());
            return true;
        } catch (PolicyViolationException | InvalidConfigurationException e) {
            // A missing right is an InvalidConfigurationException too.
            LOG.warn(
                    "{}, as Kafka does not let Sapwood set {}={} on {}. Set it yourself, or grant AlterConfigs on that topic. Kafka says: {}",
                    harm,
                    SETTING,
                    lag.toMillis(),
                    topic,
                    e.getMessage());
            return false;
        }
    }

    private ConfigResource resource() {
        return new ConfigResource(ConfigResource.Type.TOPIC, topic);
    }
}
