package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.log.Cleaning;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.security.auth.AuthenticationContext;
import org.apache.kafka.common.security.auth.KafkaPrincipal;
import org.apache.kafka.common.security.authenticator.DefaultKafkaPrincipalBuilder;
import org.jboss.logmanager.LogContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When Kafka is let copy the log, on a broker in this process that has an authorizer. */
class CleaningIT {
    private static final String LAG = "max.compaction.lag.ms";
    private static final String USUAL = "604800000";
    private static final String BRIEF = "601000";
    private static final String RELEASED = "900000";
    private static final AclBinding NO_ALTERING = acl(AclOperation.ALTER_CONFIGS, AclPermissionType.DENY);
    private static final Map<String, String> SETTINGS = new HashMap<>();

    private static EmbeddedBroker broker;
    private static Cluster cluster;

    private Instant now = Instant.EPOCH;
    private boolean shortOfRoom;

    @BeforeAll
    static void start(@TempDir Path log) {
        Logger.getLogger("").setLevel(Level.SEVERE);
        int port = Server.freePort();
        broker = new EmbeddedBroker(
                log,
                port,
                Server.freePort(),
                Map.of(
                        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                        "allow.everyone.if.no.acl.found", "true",
                        "early.start.listeners", "PLAINTEXT,CONTROLLER",
                        "super.users", "User:broker",
                        "principal.builder.class", ByListener.class.getName()));
        SETTINGS.put("sapwood.kafka.bootstrap-servers", "127.0.0.1:" + port);
        cluster = connect();
        Cluster.await(cluster.admin()
                .createAcls(List.of(acl(AclOperation.ALL, AclPermissionType.ALLOW)))
                .all());
        byte[] noise = new byte[4 << 20];
        new Random(1).nextBytes(noise);
        try (KafkaProducer<byte[], byte[]> producer = cluster.producer("test", Map.of())) {
            for (byte key = 0; key < 4; key++) {
                Cluster.await(producer.send(new ProducerRecord<>(Topics.LABEL_CHANGES, new byte[] {key}, noise)));
            }
        }
    }

    /** Tells the broker's own requests from those of clients, without a login. */
    public static final class ByListener extends DefaultKafkaPrincipalBuilder {
        public ByListener() {
            super(null, null);
        }

        @Override
        public KafkaPrincipal build(AuthenticationContext context) {
            return new KafkaPrincipal("User", context.listenerName().equals("CONTROLLER") ? "broker" : "sapwood");
        }
    }

    @AfterAll
    static void stop() {
        cluster.close();
        broker.close();
    }

    @BeforeEach
    void reset() {
        alter(Topics.LABEL_CHANGES, USUAL);
    }

    @Test
    void theLagIsShortOnlyForASpellAfterMuchHasDied() {
        Cleaning cleaning = labeler();
        kill(cleaning, 3);
        assertThat(settledLag()).as("with 3 MiB dead of 16").isEqualTo(USUAL);
        kill(cleaning, 2);
        assertThat(settledLag()).isEqualTo(BRIEF);
        pass(30, cleaning);
        assertThat(settledLag()).isEqualTo(BRIEF);
        pass(10, cleaning);
        assertThat(settledLag()).isEqualTo(USUAL);
        pass(10, cleaning);
        assertThat(settledLag()).isEqualTo(USUAL);
    }

    @Test
    void onAFullDiskLessIsEnough() {
        Cleaning cleaning = labeler();
        kill(cleaning, 1);
        shortOfRoom = true;
        pass(0, cleaning);
        assertThat(settledLag()).isEqualTo(BRIEF);
    }

    @Test
    void anotherLabelerEndsASpellThatWasLeftButNotOneThatIsWanted() {
        kill(labeler(), 8);
        assertThat(settledLag()).isEqualTo(BRIEF);
        Cleaning heir = labeler();
        pass(0, heir);
        pass(30, heir);
        Cleaning later = labeler();
        kill(later, 8);
        pass(10, heir);
        assertThat(settledLag()).isEqualTo(USUAL);
        pass(0, later);
        assertThat(settledLag()).isEqualTo(BRIEF);
    }

    @Test
    void anOperatorsLagStays() {
        alter(Topics.LABEL_CHANGES, "3600000");
        connect().close();
        Cleaning cleaning = labeler();
        kill(cleaning, 8);
        pass(60, cleaning);
        assertThat(settledLag()).isEqualTo("3600000");
    }

    @Test
    void releasedTopicsAreMigratedOrElseTheCureIsLogged() {
        alter(Topics.CATALOG, RELEASED);
        alter(Topics.LABEL_CHANGES, RELEASED);
        Cluster.await(cluster.admin().createAcls(List.of(NO_ALTERING)).all());
        awaitRight(false);
        ByteArrayOutputStream logged = new ByteArrayOutputStream();
        StreamHandler handler = new StreamHandler(logged, new SimpleFormatter());
        Logger logger = LogContext.getLogContext().getLogger("io.sapwood.model.log.CompactionLag");
        logger.setLevel(Level.WARNING);
        logger.addHandler(handler);
        connect().close();
        logger.removeHandler(handler);
        handler.flush();
        assertThat(logged.toString(UTF_8)).contains(LAG + "=" + USUAL + " on " + Topics.LABEL_CHANGES, "AlterConfigs");
        assertThat(lag(Topics.LABEL_CHANGES)).isEqualTo(RELEASED);

        Cluster.await(
                cluster.admin().deleteAcls(List.of(NO_ALTERING.toFilter())).all());
        awaitRight(true);
        connect().close();
        assertThat(settledLag()).isEqualTo(USUAL);
        assertThat(lag(Topics.CATALOG)).isEqualTo(USUAL);
    }

    private Cleaning labeler() {
        return new Cleaning(cluster, () -> shortOfRoom, () -> now);
    }

    private static void kill(Cleaning cleaning, int mebibytes) {
        cleaning.count(List.of(new Change.OfBlock(new DocumentKey(0, "d"), 1, 0, null, mebibytes << 20)));
        cleaning.step();
    }

    private void pass(int minutes, Cleaning cleaning) {
        now = now.plus(Duration.ofMinutes(minutes));
        cleaning.step();
    }

    /** The broker learns of changes in their order, so it knows of all others once it shows a later one. */
    private static String settledLag() {
        alter(Topics.REPLIES, "" + (Long.parseLong(lag(Topics.REPLIES)) - 1));
        return lag(Topics.LABEL_CHANGES);
    }

    private static void awaitRight(boolean wanted) {
        Server.await(
                () -> "the ACL",
                () -> Cluster.await(cluster.admin()
                                        .describeTopics(
                                                List.of(Topics.LABEL_CHANGES),
                                                new DescribeTopicsOptions().includeAuthorizedOperations(true))
                                        .allTopicNames())
                                .get(Topics.LABEL_CHANGES)
                                .authorizedOperations()
                                .contains(AclOperation.ALTER_CONFIGS)
                        == wanted);
    }

    private static AclBinding acl(AclOperation operation, AclPermissionType permission) {
        return new AclBinding(
                new ResourcePattern(ResourceType.TOPIC, "sapwood.", PatternType.PREFIXED),
                new AccessControlEntry("User:sapwood", "*", operation, permission));
    }

    private static Cluster connect() {
        return new Cluster(name -> Optional.ofNullable(SETTINGS.get(name)));
    }

    private static String lag(String topic) {
        return TopicSettings.of(cluster, topic).get(LAG).value();
    }

    private static void alter(String topic, String value) {
        TopicSettings.alter(cluster, topic, Map.of(LAG, value));
        Server.await(() -> "the setting", () -> lag(topic).equals(value));
    }
}
