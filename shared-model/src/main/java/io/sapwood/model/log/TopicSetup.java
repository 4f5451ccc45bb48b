package io.sapwood.model.log;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, and refuses a cluster in which they could lose or reorder data. */
final class TopicSetup {
    private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
    private static final int DEFAULT_PARTITIONS = 4;
    private static final int SAFE_REPLICAS = 3;
    private static final int MAX_ATTEMPTS = 200;
    private static final Duration FORMER_LAG = Duration.ofMinutes(15);
    private static final String OVERRIDES = "sapwood.kafka.topic-settings";

    private final Admin admin;
    private final Function<String, Optional<String>> settings;

    /** What the setup found or made. */
    record Log(String id, int partitions) {}

    TopicSetup(Admin admin, Function<String, Optional<String>> settings) {
        this.admin = admin;
        this.settings = settings;
    }

    boolean mendsEvents() {
        return settings.apply(EventsMend.SETTING).map(Boolean::parseBoolean).orElse(false);
    }

    /** Throws {@link IllegalStateException} with all that is wrong. */
    Log run() {
        Optional<Integer> wantedPartitions =
                settings.apply("sapwood.kafka.partitions").map(Integer::valueOf);
        Optional<Integer> wantedReplicas =
                settings.apply("sapwood.kafka.replication-factor").map(Integer::valueOf);
        Set<String> existing = Cluster.await(admin.listTopics().names());
        List<String> markers = existing.stream()
                .filter(name -> name.matches(Pattern.quote(Topics.MARKER) + "\\d{1,6}"))
                .toList();
        for (String truth : List.of(Topics.LABEL_CHANGES, Topics.CATALOG)) {
            if (!markers.isEmpty() && !existing.contains(truth)) {
                throw new IllegalStateException(
                        "The topic " + truth + " has been deleted, and the data with it. Restore it,"
                                + " or delete all sapwood.* topics to start an empty database.");
            }
        }
        if (!markers.isEmpty() && !existing.contains(Topics.NODE_EVENTS) && !mendsEvents()) {
            throw new IllegalStateException(
                    EventsMend.advice("The topic " + Topics.NODE_EVENTS + " has been deleted."));
        }
        int partitions = markers.stream()
                .findFirst()
                .map(marker -> Integer.parseInt(marker.substring(Topics.MARKER.length())))
                .or(() -> wantedPartitions)
                .orElse(DEFAULT_PARTITIONS);
        int replicas = wantedReplicas.orElseGet(() -> Math.min(
                SAFE_REPLICAS, Cluster.await(admin.describeCluster().nodes()).size()));
        List<NewTopic> topics = Topics.definitions(partitions, replicas);
        create(topics.stream().filter(topic -> !existing.contains(topic.name())).toList());

        List<String> faults = new ArrayList<>();
        if (wantedPartitions.isPresent() && wantedPartitions.get() != partitions) {
            faults.add("sapwood.kafka.partitions is " + wantedPartitions.get() + ", but the database was created with "
                    + partitions + ", which cannot change.");
        }
        topics.forEach(topic -> faults.addAll(faults(topic)));
        if (!faults.isEmpty()) {
            throw new IllegalStateException(String.join(" ", faults));
        }
        if (markers.isEmpty()) {
            create(List.of(new NewTopic(Topics.MARKER + partitions, 1, (short) replicas)));
        }
        return new Log(describe(Topics.LABEL_CHANGES).topicId().toString(), partitions);
    }

    private List<String> faults(NewTopic wanted) {
        String topic = wanted.name();
        TopicDescription description = describe(topic);
        List<String> faults = new ArrayList<>();
        if (description.partitions().size() > wanted.numPartitions()) {
            LOG.warn(
                    "{} has grown from {} to {} partitions. {}",
                    topic,
                    wanted.numPartitions(),
                    description.partitions().size(),
                    topic.equals(Topics.UPDATES)
                            ? "Updates are in order only within each."
                            : "The new ones are not used.");
        } else if (description.partitions().size() < wanted.numPartitions()) {
            faults.add(topic + " has " + description.partitions().size() + " partitions and must have "
                    + wanted.numPartitions()
                    + ": their number decides where a document is, and the order of its updates.");
        }
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        Config config = patiently(() ->
                requireNonNull(admin.describeConfigs(List.of(resource)).values().get(resource)));
        if (config.get(TopicConfig.CLEANUP_POLICY_CONFIG).value().equals(TopicConfig.CLEANUP_POLICY_COMPACT)) {
            migrate(topic, config);
        }
        int replicas = description.partitions().get(0).replicas().size();
        for (Topics.Rule rule : Topics.rules(topic, replicas)) {
            String value = config.get(rule.setting()).value();
            if (!rule.allows().test(value)) {
                faults.add(topic + " has " + rule.setting() + "=" + value + ", " + rule.otherwise() + ".");
            }
        }
        if (topic.equals(Topics.LABEL_CHANGES) && replicas == 2) {
            LOG.warn(
                    "{} has 2 replicas. It takes 3 for writes both to go on and to be safe when a broker fails.",
                    topic);
        }
        return faults;
    }

    /** Release 0.1.0 gave the compacted topics a short lag for good. */
    private void migrate(String topic, Config config) {
        if (CompactionLag.of(config).equals(FORMER_LAG) && !overrides().containsKey(CompactionLag.SETTING)) {
            new CompactionLag(admin, topic).lengthen();
        }
    }

    /** A topic that the broker refuses is tried once more, with the broker's own choice of what is only tuning. */
    private void create(List<NewTopic> topics) {
        Map<String, String> overrides = overrides();
        List<NewTopic> refused = tryCreating(
                topics.stream()
                        .map(topic -> configured(topic, Set.of(), overrides))
                        .toList(),
                false);
        tryCreating(
                refused.stream()
                        .map(topic -> configured(topic, Topics.TUNING, overrides))
                        .toList(),
                true);
    }

    /** Gives the topics whose settings were refused. */
    private List<NewTopic> tryCreating(List<NewTopic> topics, boolean lastTry) {
        List<NewTopic> refused = new ArrayList<>();
        Map<String, ? extends Future<Void>> creations =
                admin.createTopics(topics).values();
        for (NewTopic topic : topics) {
            try {
                Cluster.await(requireNonNull(creations.get(topic.name())));
            } catch (TopicExistsException e) {
                // Another service started at the same moment.
            } catch (PolicyViolationException | InvalidConfigurationException e) {
                if (lastTry) {
                    throw new IllegalStateException(
                            "Kafka refuses the topic " + topic.name() + ": " + e.getMessage() + " " + OVERRIDES
                                    + " can give it other settings.",
                            e);
                }
                LOG.warn(
                        "{} is created with the broker's own segment sizes, as it says: {}",
                        topic.name(),
                        e.getMessage());
                refused.add(topic);
            }
        }
        return refused;
    }

    private static NewTopic configured(NewTopic topic, Set<String> without, Map<String, String> overrides) {
        Map<String, String> configs = new HashMap<>(Objects.requireNonNullElse(topic.configs(), Map.of()));
        configs.keySet().removeAll(without);
        configs.putAll(overrides);
        return new NewTopic(topic.name(), topic.numPartitions(), topic.replicationFactor()).configs(configs);
    }

    private Map<String, String> overrides() {
        Map<String, String> overrides = new HashMap<>();
        for (String pair :
                settings.apply(OVERRIDES).map(text -> text.split(",", -1)).orElse(new String[0])) {
            String[] parts = pair.split("=", 2);
            if (parts.length < 2) {
                throw new IllegalStateException(
                        OVERRIDES + " takes NAME=VALUE, with commas between, and not \"" + pair + "\".");
            }
            overrides.put(parts[0].strip(), parts[1].strip());
        }
        return overrides;
    }

    private TopicDescription describe(String topic) {
        return patiently(() -> requireNonNull(
                admin.describeTopics(List.of(topic)).topicNameValues().get(topic)));
    }

    /** A topic that was just created takes a moment to reach the broker that answers. */
    private static <T> T patiently(Supplier<Future<T>> question) {
        for (int attempt = 1; ; attempt++) {
            try {
                return Cluster.await(question.get());
            } catch (UnknownTopicOrPartitionException e) {
                if (attempt == MAX_ATTEMPTS) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
            }
        }
    }
}
