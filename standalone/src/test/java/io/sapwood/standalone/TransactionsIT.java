package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Updates in XQuery, on a running server. */
class TransactionsIT {
    private static final String ENDLESS =
            "some $i in 1 to 2000000000, $j in 1 to 2000000000 satisfies string($i) = 'x' || $j";

    private final Server server = Server.shared();

    @Test
    void oneQueryEditsStoresAndDeletesDocumentsAndSubscribersAreToldThatItIsOneWrite() {
        Stream.of("a", "b", "old").forEach(name -> server.store("moves", name, "<r><e>" + name + "</e></r>"));
        String query = """
            delete node doc('a')//e, insert node doc('a')//e into doc('b')/r, sapwood:delete('old'),
            put(<new>{doc('old')//e}</new>, 'in/new'), sapwood:output(count(//e))""";
        JsonNode dry =
                server.updateByQuery("moves", query, "`dryRun`: true").ok().json();
        assertThat(server.query("moves", "uri-collection()")).isEqualTo("a\nb\nold");

        try (EventStream changes = new EventStream(server, "/moves/changes", null)) {
            String before = changes.nextOrMark().id();
            JsonNode reply = server.updateByQuery("moves", query, "", "Idempotency-Key", "k")
                    .ok()
                    .json();
            assertThat(reply.toString()).endsWith("""
                "changed":4,"documents":[{"document":"a","version":2},{"document":"b","version":2},\
                {"document":"in/new","version":1},{"document":"old","version":2}],\
                "items":[{"type":"xs:integer","value":"3"}]}""");
            assertThat(dry.get("documents")).isEqualTo(reply.get("documents"));
            assertThat(server.updateByQuery("moves", query, "", "Idempotency-Key", "k")
                            .json())
                    .isEqualTo(reply);
            assertThat(server.query("moves", "/")).isEqualTo("<r/>\n<r><e>b</e><e>a</e></r>\n<new><e>old</e></new>");
            assertThat(server.search("moves", "old").findValuesAsText("document"))
                    .containsExactly("in/new");

            List<EventStream.Event> events =
                    Stream.generate(changes::next).limit(4).toList();
            assertThat(events)
                    .map(event -> event.data().get("kind").asText() + " "
                            + event.data().path("more").asBoolean())
                    .containsExactly("updated true", "updated true", "stored true", "deleted false");
            assertThat(before).isNotEqualTo(events.get(3).id());
            try (EventStream resumed =
                    new EventStream(server, "/moves/changes", events.get(2).id())) {
                assertThat(resumed.next().data()).isEqualTo(events.get(0).data());
            }
        }
    }

    @Test
    void aRefusalChangesNothingAndNamesItsCause() {
        server.store("refusals", "a", "<r/>");
        server.store("refusals", "b", "<r/>");
        String insert = "insert node <e/> into doc('a')/r";
        assertThat(List.of(
                        server.updateByQuery("refusals", insert + ", delete node doc('b')/r", ""),
                        server.updateByQuery("refusals", insert + ", sapwood:delete('none')", ""),
                        server.updateByQuery("refusals", insert + ", put(document {<a/>, <b/>}, 'c')", ""),
                        server.updateByQuery("refusals", insert + ", sapwood:output((1 to 300000) ! 'some words')", ""),
                        server.updateByQuery("refusals", insert, "`document`: `a`", "If-Match", "\"2\""),
                        server.updateByQuery("refusals", insert, "", "If-Match", "\"1\""),
                        server.updateByQuery("refusals", insert, "`document`: `none`"),
                        server.updateByQuery("unknown", insert, ""),
                        server.send(
                                "POST",
                                "/refusals/query",
                                Json.object().put("query", insert).toString())))
                .map(Api.Reply::problem)
                .containsExactly(
                        "422 ill-formed-result",
                        "404 document-not-found",
                        "422 ill-formed-result",
                        "413 limit-exceeded",
                        "412 version-mismatch",
                        "400 bad-request",
                        "404 document-not-found",
                        "404 collection-not-found",
                        "400 XUST0001");
        JsonNode misplaced = server.updateByQuery("refusals", "(),\n  replace node //none with 1", "")
                .json();
        assertThat(List.of(misplaced.get("code").asText(), misplaced.get("line").asText()))
                .containsExactly("XUDY0027", "2");
        assertThat(server.query("refusals", "/")).isEqualTo("<r/>\n<r/>");
    }

    @Test
    void theTargetsOfOperationsTakeVariables() {
        server.store("targets", "d", "<r><e k=\"it's\"/><e k='other'/></r>");
        String body =
                "{\"variables\": {\"k\": \"it's\"}, \"ops\": [{\"op\": \"delete\", \"target\": \"//e[@k = $k]\"}]}";
        server.send("PATCH", "/targets/documents/d", body).ok();
        assertThat(server.query("targets", "//@k/string()")).isEqualTo("other");
    }

    /** They share transactions of the log, so each must find what those before it have only edited in memory. */
    @Test
    void concurrentUpdatesSeeOneAnother() {
        IntStream.range(0, 3).forEach(n -> server.store("serial", "d" + n, "<r><on/></r>"));
        String goOffCall = "if (count(//on) > 1) then delete node doc($me)//on else ()";
        String register = "if (//name[@key = 'x']) then () else insert node <name key='x'/> into doc($me)/r";
        for (String query : List.of(goOffCall, register)) {
            inParallel(
                    12,
                    n -> server.updateByQuery("serial", query, "`variables`: {`me`: `d" + n % 3 + "`}")
                            .ok());
        }
        assertThat(server.query("serial", "count(//on), count(//name)")).isEqualTo("1\n1");
    }

    @Test
    void aCollectionOfSeveralShardsSaysHowToWriteAcrossThem() {
        assertThat(server.send("PUT", "/spread", "{\"shards\": 1000}").problem())
                .isEqualTo("400 bad-setting");
        server.send("PUT", "/spread", "{\"shards\": 3}").ok();
        assertThat(server.send("PUT", "/spread", "{\"shards\": 1}").problem()).isEqualTo("409 settings-conflict");
        SpreadUpdates.check(server, "spread");
    }

    @Test
    void aSlowUpdateHoldsUpOnlyItsCollectionAndWhatWaitsBehindItSurvivesAKill(@TempDir Path data) {
        try (Server own = new Server(data, "-Dsapwood.kafka.partitions=1", "-Dsapwood.labeling.query-timeout=1h");
                Transfers transfers = new Transfers(List.of(own), Duration.ofMinutes(1), 1, 0)) {
            own.store("stream", "d", "<r/>");
            List<Long> offsets = UpdateStream.produce(
                    own,
                    Stream.of(
                                    "()",
                                    "if (" + ENDLESS + ") then () else ()",
                                    "insert node <a/> into /r",
                                    "insert node <b/> after //a")
                            .map(query -> Json.object()
                                    .put("collection", "stream")
                                    .put("query", query)
                                    .toString())
                            .toList());
            Server.await(
                    own::output,
                    () -> own.fetch("/v1/partitions")
                            .json()
                            .at("/partitions/0/next/collection")
                            .asText()
                            .equals("stream"));
            transfers.awaitProgress(40);
            assertThat(own.query("stream", "/")).isEqualTo("<r/>");
            own.kill();

            try (Server impatient = new Server(List.of(), data, own.port(), "-Dsapwood.labeling.query-timeout=3s")) {
                List<JsonNode> outcomes = UpdateStream.outcomes(impatient, offsets);
                assertThat(outcomes)
                        .map(outcome -> outcome.at("/error/code")
                                .asText(outcome.path("changed").asText()))
                        .containsExactly("0", "query-timeout", "1", "1");
                transfers.awaitProgress(20);
                assertThat(impatient.query("stream", "/")).isEqualTo("<r><a/><b/></r>");
                impatient.kill();
                impatient.start();
                transfers.awaitProgress(20);
                transfers.finish();
            }
        }
    }

    static void inParallel(int count, IntConsumer task) {
        ExecutorService threads = Executors.newFixedThreadPool(count);
        try {
            IntStream.range(0, count)
                    .mapToObj(n -> CompletableFuture.runAsync(() -> task.accept(n), threads))
                    .toList()
                    .forEach(CompletableFuture::join);
        } finally {
            threads.shutdown();
        }
    }
}
