package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Peek;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.CatalogKey;
import io.sapwood.model.wire.CatalogValue;
import io.sapwood.model.wire.DeleteDocument;
import io.sapwood.model.wire.NodeEvent;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of the catalog records of other releases. */
class CatalogIT {
    private static final int FAR_LATER_FORMAT = 1_000;

    /** It acts as an ingest of 0.1.0 that has overlooked the collection. {@link UpgradeIT} has a real one. */
    @Test
    void aWriteToASecondCollectionOfOneNameIsToBeSentAgain() {
        Server server = Server.shared();
        server.store("twice", "d", "<r/>");
        try (Cluster cluster = server.cluster();
                Peek peek = new Peek(cluster)) {
            long second = create(cluster, "twice", 1);
            send(
                    cluster,
                    Topics.NODE_EVENTS,
                    null,
                    NodeEvent.newBuilder()
                            .setFormat(1)
                            .setRequestId("to-the-second")
                            .setCollection("twice")
                            .setCollectionId(second)
                            .setDocument("d")
                            .setDelete(DeleteDocument.getDefaultInstance())
                            .build());
            Supplier<Optional<String>> reply = () -> peek.last(
                            new TopicPartition(Topics.REPLIES, 0),
                            record -> new String(record.value(), UTF_8).contains("to-the-second"))
                    .map(record -> new String(record.value(), UTF_8));
            Server.await(() -> "the reply", () -> reply.get().isPresent());

            assertThat(reply.get().orElseThrow()).contains("unavailable", "has to be upgraded");
        }
        assertThat(server.store("twice", "d", "<new/>").header("ETag")).isEqualTo("\"2\"");
    }

    @Test
    void aRecordOfALaterReleaseIsNeverPassed(@TempDir Path folder) throws InterruptedException {
        int port = Server.freePort();
        Map<String, String> settings = Map.of("sapwood.kafka.bootstrap-servers", "127.0.0.1:" + port);
        try (EmbeddedBroker broker = new EmbeddedBroker(folder, port, Server.freePort(), Map.of());
                Cluster cluster = new Cluster(name -> Optional.ofNullable(settings.get(name)));
                Catalog catalog = new Catalog(cluster)) {
            long unreadable = create(cluster, "later", FAR_LATER_FORMAT);
            CountDownLatch passed = new CountDownLatch(1);
            catalog.onChange(() -> {
                if (catalog.position() > unreadable) {
                    passed.countDown();
                }
            });

            assertThat(passed.await(3, TimeUnit.SECONDS))
                    .as("whether it went on after several tries")
                    .isFalse();
        }
    }

    /** Gives the collection's id. */
    private static long create(Cluster cluster, String name, int format) {
        CatalogKey key = CatalogKey.newBuilder().setCollection(name).setNonce(1).build();
        return send(
                cluster,
                Topics.CATALOG,
                key.toByteArray(),
                CatalogValue.newBuilder().setFormat(format).setSettings("{}").build());
    }

    /** Gives the record's offset in the first partition. */
    private static long send(Cluster cluster, String topic, byte[] key, Message value) {
        try (KafkaProducer<byte[], byte[]> producer = cluster.producer("test", Map.of())) {
            return Cluster.await(producer.send(new ProducerRecord<>(topic, 0, key, value.toByteArray())))
                    .offset();
        }
    }
}
