package io.sapwood.standalone;

import static io.sapwood.standalone.UpdateStream.outcomes;
import static io.sapwood.standalone.UpdateStream.produce;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.EventNotes;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Updates that a Kafka producer sends, and their outcomes. */
class StreamedUpdatesIT {
    @Test
    void everyRecordHasOneOutcomeAndNoBadOneStopsTheRest() {
        Server server = Server.shared();
        server.store("stream", "d", "<r/>");
        String once = insert("<once/>").put("idempotencyKey", "k").toString();
        List<Long> offsets = produce(
                server,
                Arrays.asList(
                        insert("<first/>").put("id", "mine").put("ifMatch", 1).toString(),
                        "not JSON",
                        null,
                        insert("<a/>").put("collection", "unknown").toString(),
                        insert("<a/>").put("document", "unknown").toString(),
                        insert("<a>").put("id", 17).toString(),
                        insert("<a/>").put("ifMatch", "\"1\"").toString(),
                        once,
                        once,
                        insert("<large>" + "x ".repeat(1_000_000) + "</large>").toString(),
                        insert("<last/>").toString()));

        List<JsonNode> outcomes = outcomes(server, offsets);
        assertThat(outcomes)
                .extracting(outcome ->
                        outcome.has("error") ? outcome.at("/error/code").asText() : "v" + outcome.get("version"))
                .containsExactly(
                        "v2",
                        "malformed-json",
                        "malformed-json",
                        "collection-not-found",
                        "document-not-found",
                        "malformed-xml",
                        "version-mismatch",
                        "v3",
                        "v3",
                        "v4",
                        "v5");
        assertThat(outcomes.get(0).get("id").asText()).isEqualTo("mine");
        assertThat(List.of(
                        outcomes.get(5).get("id").asText(),
                        outcomes.get(5).get("document").asText()))
                .containsExactly("17", "d");
        assertThat(queryAfter(server, outcomes, "string-join(/r/*/name(), ' ')"))
                .isEqualTo("first once large last");
    }

    @Test
    void eachUpdateIsAppliedOnceAndInOrderAcrossAKill(@TempDir Path data) {
        int count = 3_000;
        try (Server server = new Server(data, "-Dsapwood.ingest.max-stream-backlog=100")) {
            server.store("stream", "d", "<r/>");
            List<Long> offsets = produce(
                    server,
                    IntStream.rangeClosed(1, count)
                            .mapToObj(i -> insert("<n>" + i + "</n>").toString())
                            .toList());
            Server.await(
                    server::output, () -> server.query("stream", "exists(/r/n)").equals("true"));
            server.kill();
            server.start();

            List<JsonNode> outcomes = outcomes(server, offsets);
            assertThat(outcomes)
                    .extracting(outcome -> outcome.path("version").asInt())
                    .isEqualTo(IntStream.rangeClosed(2, count + 1).boxed().toList());
            assertThat(queryAfter(server, outcomes, "deep-equal(/r/n/xs:integer(.), 1 to " + count + ")"))
                    .isEqualTo("true");
        }
    }

    @Test
    void anUpdateOnWhichItsLabelerDiesTwiceIsRefusedAndThePartitionGoesOn(@TempDir Path data) {
        try (Server server = new Server(data, "-Dsapwood.kafka.partitions=1", "-Dsapwood.labeling.target-timeout=1h")) {
            server.store("stream", "d", "<r/>");
            ObjectNode endless = insert("<never/>");
            endless.withObject("/ops/0")
                    .put(
                            "target",
                            "/r[some $i in 1 to 2000000000, $j in 1 to 2000000000 satisfies string($i) = name() || $j]");
            List<Long> offsets = produce(
                    server,
                    List.of(
                            insert("<before/>").toString(),
                            endless.toString(),
                            insert("<after/>").toString()));
            Server.await(
                    server::output,
                    () -> server.fetch("/v1/partitions")
                            .json()
                            .at("/partitions/0")
                            .has("next"));
            for (int deaths = 0; deaths < 2; deaths++) {
                server.kill();
                server.start();
                awaitAttempt(server, deaths);
            }
            server.kill();
            server.start();

            List<JsonNode> outcomes = outcomes(server, offsets);
            assertThat(outcomes.get(1).at("/error/code").asText()).isEqualTo("write-skipped");
            assertThat(queryAfter(server, outcomes, "string-join(/r/*/name(), ' ')"))
                    .isEqualTo("before after");
            assertThat(server.output()).contains("a write to \"d\" in \"stream\", is refused");
        }
    }

    /** Waits until the labeler has noted the endless update, which it tries once the one before is applied. */
    private static void awaitAttempt(Server server, int deaths) {
        Server.await(
                server::output,
                () -> server.query("stream", "exists(/r/before)").equals("true"));
        long offset = server.fetch("/v1/partitions")
                .json()
                .at("/partitions/0/next/offset")
                .asLong();
        try (Cluster cluster = server.cluster()) {
            Server.await(
                    server::output,
                    () -> EventNotes.ATTEMPT
                            .read(cluster, 0)
                            .filter(note ->
                                    note.offset() == offset && note.text().startsWith(deaths + " "))
                            .isPresent());
        }
    }

    @Test
    void noUpdateIsAppliedAgainWhenTheGroupHasLostItsOffset(@TempDir Path data) {
        try (Server server = new Server(data)) {
            server.store("stream", "d", "<r/>");
            outcomes(
                    server,
                    produce(
                            server,
                            List.of(insert("<a/>").toString(), insert("<b/>").toString())));
            server.whileStopped(admin -> Server.await(() -> "the group's end", () -> {
                admin.removeMembersFromConsumerGroup("sapwood-ingest", new RemoveMembersFromConsumerGroupOptions());
                return admin.deleteConsumerGroups(List.of("sapwood-ingest"))
                        .all()
                        .toCompletionStage()
                        .handle((done, failure) -> failure == null)
                        .toCompletableFuture()
                        .join();
            }));
            server.start();

            List<JsonNode> outcomes =
                    outcomes(server, produce(server, List.of(insert("<c/>").toString())));
            assertThat(queryAfter(server, outcomes, "string-join(/r/*/name(), ' ')"))
                    .isEqualTo("a b c");
        }
    }

    private static ObjectNode insert(String xml) {
        ObjectNode update = Json.object().put("collection", "stream").put("document", "d");
        update.putArray("ops")
                .addObject()
                .put("op", "insert")
                .put("target", "/r")
                .put("xml", xml);
        return update;
    }

    private static String queryAfter(Server server, List<JsonNode> outcomes, String query) {
        String token = outcomes.get(outcomes.size() - 1).get("token").asText();
        String body = Json.object().put("query", query).put("after", token).toString();
        return server.send("POST", "/stream/query", body, "Accept", "text/plain")
                .ok()
                .text();
    }
}
