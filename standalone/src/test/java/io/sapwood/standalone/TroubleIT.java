package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Peek;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.DeleteDocument;
import io.sapwood.model.wire.NodeEvent;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** States that need a person: each is told by name, and has its way out. */
class TroubleIT {
    private static final String APPEND = "{`op`: `insert`, `target`: `/r`, `xml`: `<e/>`}";

    @TempDir
    Path data;

    @Test
    void aStuckPartitionIsReportedAndItsEventCanBeSkipped() {
        try (Server server = new Server(data, "-Dsapwood.kafka.partitions=1", "-Dsapwood.labeling.stall-after=2s")) {
            server.store("c", "d", "<r/>");
            long offset = sendEventOfALaterRelease(server);
            server.awaitOutput("Partition 0 has stalled");
            assertThat(server.fetch("/q/health/ready").text()).contains("DOWN", "partition 0", "It has not moved");
            assertThat(server.fetch("/q/metrics").text())
                    .containsPattern("sapwood_labeler_standstill_seconds\\{partition=\"0\"} [1-9]");
            JsonNode next = server.fetch("/v1/partitions").ok().json().at("/partitions/0/next");
            assertThat(List.of(
                            next.get("offset").asText(),
                            next.get("kind").asText(),
                            next.get("document").asText()))
                    .containsExactly("" + offset, "delete", "d");

            assertThat(skip(server, offset + 1).problem()).isEqualTo("422 no-match");
            skip(server, offset).ok();

            server.update("c", "d", APPEND).ok();
            assertThat(server.query("c", "/")).isEqualTo("<r><e/></r>");
            Server.await(server::output, () -> server.fetch("/q/health/ready").status() == 200);
        }
    }

    /**
     * Release 0.1.0 wrote the folder, died of an update's target, and died again when it was restarted. The archive lacks only
     * Kafka's indexes of its segments, which are sparse files that a broker rebuilds after a crash.
     */
    @Test
    void aFolderThatWasLeftInARestartLoopOpensWithAllItsWrites() throws IOException {
        try (ZipInputStream zip = new ZipInputStream(TroubleIT.class.getResourceAsStream("restart-loop.zip"))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Path file = data.resolve(entry.getName());
                Files.createDirectories(file.getParent());
                Files.copy(zip, file);
            }
        }
        try (Server server = new Server(data, "-Dsapwood.labeling.target-timeout=10m")) {
            assertThat(server.update(
                                    "market",
                                    "site",
                                    "{`op`: `insert`, `target`: `/site`, `position`: `last`, `xml`: `<bid>4</bid>`}")
                            .ok()
                            .header("ETag"))
                    .isEqualTo("\"5\"");
            assertThat(server.query("market", "count(//item), count(//person), string-join(//bid)"))
                    .isEqualTo("800\n800\n1234");
            assertThat(server.query("notes", "string-join(/note ! substring-after(., ' '))"))
                    .isEqualTo("123456");
            assertThat(server.get("/market/verify").ok().json().get("faults")).isEmpty();
            try (Cluster cluster = server.cluster();
                    Peek peek = new Peek(cluster)) {
                TopicPartition replies =
                        new TopicPartition(Topics.REPLIES, Topics.hash("market", "site") % cluster.partitions());
                assertThat(peek.last(replies, reply -> new String(reply.value(), UTF_8).contains("query-too-large")))
                        .as("the answer to the fatal update")
                        .isPresent();
            }
        }
    }

    @Test
    void withoutRoomWritesAreRefusedWhileReadsAndDeletesGoOn() {
        try (Server server = new Server(data)) {
            server.store("c", "d", "<r><e/><e/></r>");
            server.store("c", "old", "<old/>");
        }
        try (Server server = new Server(data, "-Dsapwood.disk-reserve=1000T")) {
            assertThat(List.of(
                            server.update("c", "d", APPEND),
                            server.send("PUT", "/c/documents/new", "<new/>"),
                            server.send("PUT", "/c/resources/a.dtd", ""),
                            server.send("PUT", "/other/documents/new", "<new/>")))
                    .extracting(Api.Reply::problem)
                    .containsOnly("507 disk-full");
            server.update("c", "d", "{`op`: `delete`, `target`: `//e[1]`}").ok();
            server.send("DELETE", "/c/documents/old", "").ok();
            assertThat(server.query("c", "/")).isEqualTo("<r><e/></r>");
            assertThat(server.get("/other").status()).isEqualTo(404);
        }
    }

    @Test
    void aDiskThatFillsIsSeenComingAndOneThatIsFullIsNamedAtTheStart() {
        try (SmallDisk disk = SmallDisk.at(data).orElseGet(() -> Assumptions.abort("There are no user namespaces"));
                Server server = new Server(disk.launcher(), data, Server.freePort())) {
            server.store("c", "d", "<r/>");
            disk.fill(140 << 20);
            Random random = new Random(1);
            Api.Reply reply;
            do {
                String noise = random.longs(200_000)
                        .mapToObj(n -> "<!--" + Long.toHexString(n) + "-->")
                        .collect(Collectors.joining("", "<r>", "</r>"));
                reply = server.send("PUT", "/bulk/documents/" + random.nextInt(), noise);
            } while (reply.status() == 201);
            assertThat(reply.problem()).isEqualTo("507 disk-full");
            assertThat(server.query("c", "/")).isEqualTo("<r/>");
            server.send("DELETE", "/bulk", "").ok();
            disk.free();
            Server.await(server::output, () -> server.update("c", "d", APPEND).status() != 507);
            assertThat(server.query("c", "/")).isEqualTo("<r><e/></r>");

            server.kill();
            disk.fill(0);
            assertThatThrownBy(server::start).hasMessageContaining("is full. Free 16 MiB");
        }
    }

    @Test
    void deletedNodeEventsAreRefusedWithTheCureAfterWhichTokensGoOnRising() throws Exception {
        Token before;
        try (Server server = new Server(data, "-Dsapwood.kafka.partitions=1")) {
            server.store("c", "d", "<r/>");
            server.update("c", "d", APPEND).ok();
            before = Token.parse(
                    server.update("c", "d", APPEND).ok().json().get("token").asText());
            server.whileStopped(admin -> Cluster.await(
                    admin.deleteTopics(List.of(Topics.NODE_EVENTS)).all()));
        }
        Process refused = Program.java(
                        Server.javaArguments(List.of("--port", "" + Server.freePort(), "--data", data.toString())))
                .start();
        assertThat(new String(refused.getInputStream().readAllBytes(), UTF_8))
                .contains("sapwood.node-events has been deleted", "-Dsapwood.kafka.mend-events=true");

        try (Server server = new Server(data, "-Dsapwood.kafka.mend-events=true")) {
            Token after = Token.parse(
                    server.update("c", "d", APPEND).ok().json().get("token").asText());
            assertThat(after.events().get(0)).isGreaterThan(before.events().get(0));
            assertThat(server.query("c", "count(//e)")).isEqualTo("3");
        }
    }

    @Test
    void namesPathsAndResourcesHaveLimits() {
        try (Server server = new Server(data, "-Dsapwood.ingest.max-total-resource-bytes=10")) {
            String names = IntStream.rangeClosed(0, 1_000_000)
                    .mapToObj(n -> "<n" + n + "/>")
                    .collect(Collectors.joining("", "<r>", "</r>"));
            assertThat(server.send("PUT", "/names/documents/d", names).text())
                    .contains("limit-exceeded", "sapwood.ingest.max-names");

            String children =
                    IntStream.range(0, 1_000).mapToObj(n -> "<n" + n + "/>").collect(Collectors.joining());
            String paths = IntStream.range(0, 1_000)
                    .mapToObj(n -> "<n" + n + ">" + children + "</n" + n + ">")
                    .collect(Collectors.joining("", "<r>", "</r>"));
            assertThat(server.send("PUT", "/paths/documents/d", paths).text())
                    .contains("limit-exceeded", "500,000 distinct paths");
            assertThat(server.get("").json().findValuesAsText("name")).isEmpty();

            server.send("PUT", "/c/resources/a", "123456").ok();
            server.send("PUT", "/c/resources/a", "1234567").ok();
            assertThat(server.send("PUT", "/c/resources/b", "1234").problem()).isEqualTo("413 limit-exceeded");
            server.store("c", "d", "<r/>");
        }
    }

    private static long sendEventOfALaterRelease(Server server) {
        NodeEvent event = NodeEvent.newBuilder()
                .setFormat(Topics.EVENT_FORMAT + 1)
                .setCollection("c")
                .setDocument("d")
                .setDelete(DeleteDocument.getDefaultInstance())
                .build();
        try (Cluster cluster = server.cluster();
                KafkaProducer<byte[], byte[]> producer = cluster.producer("test", Map.of())) {
            return Cluster.await(producer.send(new ProducerRecord<>(Topics.NODE_EVENTS, event.toByteArray())))
                    .offset();
        }
    }

    private static Api.Reply skip(Server server, long offset) {
        return server.sendTo(
                "POST",
                "/v1/partitions/skip",
                HttpRequest.BodyPublishers.ofString("{\"partition\": 0, \"offset\": " + offset + "}"));
    }
}
