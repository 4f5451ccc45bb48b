package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Re-sent documents, versions, diffs and the past of a collection. */
class HistoryIT {
    private static final String SET = "{`op`: `set`, `target`: `/r`, `value`: `%s`}";

    private final Server server = Server.shared();

    @Test
    void everyVersionAndStateIsAsItWasAfterAKillCompactionAndARebuild(@TempDir Path data) throws IOException {
        long seed = Long.getLong("seed", 1);
        int writes = Integer.getInteger("writes", 20);
        try (Server own = new Server(data)) {
            List<HistoryModel> models = List.of(
                    new HistoryModel(own, "one", "`blockSize`: 8", seed),
                    new HistoryModel(own, "spread", "`shards`: 2, `inlineElements`: [`b`]", seed + 1));
            models.forEach(model -> model.write(writes));
            own.kill();
            own.start();
            models.forEach(model -> model.write(writes / 2));
            models.forEach(HistoryModel::checkVersionsAndStates);
            compact(own);
            own.kill();
            try (Stream<Path> files = Files.walk(data.resolve("query"))) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
            own.start();
            models.forEach(HistoryModel::checkVersionsAndStates);
            models.forEach(HistoryModel::checkDiffs);
            assertThat(own.output()).doesNotContain("ERROR");
        }
    }

    @Test
    void aResentDocumentTellsOfItsChangesAndAnEqualOneWritesNothing() {
        server.store("resent", "d", "<r><a>1</a><b>2</b></r>");
        try (EventStream feed = new EventStream(server, "/resent/changes", null)) {
            feed.nextOrMark();
            JsonNode same =
                    server.store("resent", "d", "<r ><a>1</a><b>2</b></r>").json();
            assertThat(List.of(same.get("version"), same.get("blocksWritten"), same.get("unchanged")))
                    .map(JsonNode::asText)
                    .containsExactly("1", "0", "true");
            server.store("resent", "d", "<r><a>1</a><b>3</b><c/></r>");
            assertThat(feed.next().data().toString().replace('"', '`'))
                    .isEqualTo(
                            "{`document`:`d`,`version`:2,`kind`:`stored`,`ops`:[{`op`:`set`,`matched`:1,`nodes`:[5]},"
                                    + "{`op`:`insert`,`matched`:1,`nodes`:[1],`created`:{`first`:6,`last`:6}}]}");
        }
        server.store("resent", "d", "<!DOCTYPE r><r><a>1</a><b>3</b><c/></r>");
        assertThat(server.get("/resent/documents/d").text()).startsWith("<!DOCTYPE r>");
    }

    @Test
    void aLargeDocumentIsComparedAsItComesAndLoadedAnewIfThatFails() throws Exception {
        IntFunction<String> document = every -> IntStream.range(0, 60_000)
                .mapToObj(i -> "<e n=\"" + i + "\">" + (i % every == 0 ? "changed" + every : "as ever") + "</e>")
                .collect(Collectors.joining("", "<r>", "</r>"));
        server.store("large-resent", "d", document.apply(50_000));
        assertThat(server.store("large-resent", "d", document.apply(20_000))
                        .json()
                        .get("blocksWritten")
                        .asInt())
                .isEqualTo(4);
        assertThat(server.get("/large-resent/documents/d").text()).isEqualTo(document.apply(20_000));

        String other = document.apply(1).replace("<e ", "<f ").replace("</e>", "</f>");
        assertThat(server.store("large-resent", "d", other)
                        .json()
                        .get("blocksWritten")
                        .asInt())
                .isGreaterThan(700);
        assertThat(server.get("/large-resent/documents/d").text()).isEqualTo(other);

        AtomicBoolean sent = new AtomicBoolean();
        CompletableFuture<Void> rival = CompletableFuture.runAsync(() -> {
            while (!sent.get()) {
                server.update("large-resent", "d", "{`op`: `set-attribute`, `target`: `/r`, `name`: `x`, `value`: `1`}")
                        .ok();
            }
        });
        String last = other.replace("<f n=\"7\">", "<f n=\"seven\">");
        server.store("large-resent", "d", last);
        sent.set(true);
        rival.get();
        assertThat(server.get("/large-resent/documents/d").text().replace(" x=\"1\"", ""))
                .isEqualTo(last);
        assertThat(server.get("/large-resent/verify").json().get("faults")).isEmpty();
    }

    @Test
    void historyStartsWithTheVersionThatWasThereAndEndsWithItsSetting() {
        String first = token(server.store("later", "d", "<r>1</r>"));
        String second = token(server.store("later", "d", "<r>2</r>"));
        assertThat(server.get("/later/documents/d?version=1").problem()).isEqualTo("410 version-gone");
        assertThat(server.get("/later/documents/d?at=" + second).problem()).isEqualTo("410 version-gone");
        keep("later", "\"30d\"");
        server.update("later", "d", SET.formatted(3)).ok();
        JsonNode versions = server.get("/later/history/d").json();
        assertThat(versions.findValuesAsText("kind")).containsExactly("updated", "stored");
        assertThat(versions.at("/versions/1/token").asText()).isEqualTo(second);
        assertThat(server.get("/later/documents/d?at=" + second).text()).isEqualTo("<r>2</r>");
        assertThat(server.get("/later/documents/d?at="
                                + versions.at("/versions/1/time").asText())
                        .text())
                .isEqualTo("<r>2</r>");
        assertThat(server.get("/later/documents/d?at=9999-01-01").text()).isEqualTo("<r>3</r>");
        assertThat(server.get("/later/history/d?limit=1").json().get("more").asBoolean())
                .isTrue();
        assertThat(server.get("/later/history/d?before=3").json().findValuesAsText("version"))
                .containsExactly("2");
        Map.of(
                        "documents/d?at=" + first,
                        "410 version-gone",
                        "documents/d?at=2001-01-01T10:00+02:00",
                        "410 version-gone",
                        "documents/d?at=yesterday",
                        "400 bad-request",
                        "documents/d?at=v1-0",
                        "400 bad-token",
                        "documents/d?version=4",
                        "404 version-not-found",
                        "documents/d?version=x",
                        "400 bad-request",
                        "diff/d?from=1",
                        "410 version-gone",
                        "history/none",
                        "404 document-not-found")
                .forEach((path, problem) -> assertThat(
                                server.get("/later/" + path).problem())
                        .as(path)
                        .isEqualTo(problem));
        assertThat(server.send("PUT", "/later", "{\"history\": \"soon\"}").problem())
                .isEqualTo("400 bad-setting");

        keep("later", "null");
        server.update("later", "d", SET.formatted(4)).ok();
        keep("later", "\"1h\"");
        server.update("later", "d", SET.formatted(5)).ok();
        assertThat(server.get("/later/history/d").json().findValuesAsText("version"))
                .containsExactly("5", "4");
        assertThat(server.get("/later/documents/d?version=2").problem()).isEqualTo("410 version-gone");
    }

    @Test
    void whatIsPurgedOrExpiredLeavesTheLog() {
        keep("fading", "\"1h\"");
        String early = "";
        for (String name : List.of("kept", "purged", "erased")) {
            server.store("fading", name, "<old>secret-of-" + name + "</old>");
            server.store("fading", name, "<r>secret-of-" + name + "</r>");
            early = token(server.update("fading", name, SET.formatted("plain")));
        }
        server.update("fading", "purged", SET.formatted("now")).ok();
        server.send("DELETE", "/fading/documents/erased", "").ok();
        assertThat(server.get("/fading/documents?at=" + early).json().findValuesAsText("name"))
                .hasSize(3);

        server.send("DELETE", "/fading/history/purged", "").ok();
        server.send("DELETE", "/fading/history/erased", "").ok();
        assertThat(server.get("/fading/documents?at=" + early).json().findValuesAsText("name"))
                .containsExactly("kept");
        assertThat(server.get("/fading/history/purged").json().findValuesAsText("version"))
                .containsExactly("4");
        assertThat(server.get("/fading/history/erased").json().get("versions")).isEmpty();
        assertThat(server.get("/fading/documents/purged?version=2").problem()).isEqualTo("410 version-gone");
        Server.await(() -> "the purge", () -> secretsInLog().equals(Set.of("secret-of-kept")));

        keep("fading", "\"1s\"");
        Server.await(() -> "the expiry", () -> secretsInLog().isEmpty());
        assertThat(server.get("/fading/documents/kept?version=2").problem()).isEqualTo("410 version-gone");
        assertThat(server.query("fading", "//r/string()")).isEqualTo("plain\nnow");
    }

    private void keep(String collection, String history) {
        server.send("PUT", "/" + collection, "{\"history\": " + history + "}").ok();
    }

    private static String token(Api.Reply reply) {
        return reply.ok().json().get("token").asText();
    }

    /** Those that compaction would leave. */
    private Set<String> secretsInLog() {
        Map<ByteBuffer, List<String>> newest = new HashMap<>();
        Pattern secret = Pattern.compile("secret-of-[a-z]+");
        try (Cluster cluster = server.cluster()) {
            readLog(
                    cluster,
                    record -> newest.put(
                            ByteBuffer.wrap(record.key()),
                            record.value() == null
                                            || !new String(record.key(), ISO_8859_1)
                                                    .matches("(?s).*(kept|purged|erased).*")
                                    ? List.of()
                                    : secret.matcher(new String(record.value(), ISO_8859_1))
                                            .results()
                                            .map(MatchResult::group)
                                            .toList()));
        }
        return newest.values().stream().flatMap(List::stream).collect(Collectors.toSet());
    }

    /** Waits until Kafka has taken the superseded heads out of the log. */
    private static void compact(Server server) {
        try (Cluster cluster = server.cluster()) {
            TopicSettings.alter(
                    cluster,
                    Topics.LABEL_CHANGES,
                    Map.of("min.compaction.lag.ms", "0", "max.compaction.lag.ms", "200"));
            server.send("PUT", "/filler", "{\"shards\": " + cluster.partitions() + "}")
                    .ok();
            Server.await(() -> "compaction", () -> {
                // Only a later record closes a segment, which is then cleaned.
                server.store("filler", UUID.randomUUID().toString(), "<r/>");
                List<ByteBuffer> heads = new ArrayList<>();
                readLog(cluster, record -> {
                    if (record.key()[1] == 'H') {
                        heads.add(ByteBuffer.wrap(record.key()));
                    }
                });
                return heads.size() == Set.copyOf(heads).size();
            });
        }
    }

    private static void readLog(Cluster cluster, Consumer<ConsumerRecord<byte[], byte[]>> reader) {
        try (KafkaConsumer<byte[], byte[]> consumer = cluster.consumer("test", Map.of("fetch.max.wait.ms", 10))) {
            List<TopicPartition> partitions = cluster.partitionsOf(Topics.LABEL_CHANGES);
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
                consumer.poll(Duration.ofMillis(50)).forEach(reader);
            }
        }
    }
}
