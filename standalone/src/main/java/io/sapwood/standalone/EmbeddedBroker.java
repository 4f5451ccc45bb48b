package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A real Kafka broker and its controller, on loopback. Its ports may differ from one start to the next. */
final class EmbeddedBroker implements AutoCloseable {
    /** The settings with which each write reaches the disk before it is acknowledged. */
    static final Map<String, String> SYNCED = Map.of("log.flush.interval.messages", "1");

    private static final int NODE_ID = 1;

    private final KafkaRaftServer server;

    /** Returns when the broker serves. */
    EmbeddedBroker(Path folder, int port, int controllerPort, Map<String, String> own) {
        if (!Files.exists(folder.resolve("meta.properties"))) {
            format(folder, NODE_ID, Uuid.randomUuid());
        }
        Properties settings = new Properties();
        try (InputStream defaults = requireNonNull(EmbeddedBroker.class.getResourceAsStream("broker.properties"))) {
            settings.load(defaults);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        settings.setProperty("node.id", Integer.toString(NODE_ID));
        settings.setProperty("log.dirs", folder.toString());
        settings.setProperty(
                "listeners", "PLAINTEXT://127.0.0.1:" + port + ",CONTROLLER://127.0.0.1:" + controllerPort);
        settings.setProperty("controller.quorum.voters", NODE_ID + "@127.0.0.1:" + controllerPort);
        settings.putAll(own);
        server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
        server.startup();
    }

    static void format(Path folder, int nodeId, Uuid clusterId) {
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                    .setNodeId(nodeId)
                    .setClusterId(clusterId.toString())
                    .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
                    .setControllerListenerName("CONTROLLER")
                    .setMetadataLogDirectory(folder.toString())
                    .addDirectory(folder.toString())
                    .run();
        } catch (Exception e) {
            throw new IllegalStateException("Cannot set up Kafka's log in " + folder + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
