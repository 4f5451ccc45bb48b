package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.json.Json;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Extreme but honest input passes every stage, and bombs are refused, with the default limits of size and a 1 GB heap. */
class LimitsIT {
    private final Server server = Server.shared();

    @Test
    void anEntityMayBeUsedInEveryElement() {
        server.store("accents", "d", "<!DOCTYPE r [<!ENTITY e '&#233;'>]><r>" + "<a>&e;</a>".repeat(70_000) + "</r>");
        assertThat(server.query("accents", "count(/r/a[. = 'é'])")).isEqualTo("70000");
    }

    @Test
    void textsAttributesAndUpdatesMayBeLargerThanARecord() {
        String huge = "ten chars ".repeat(900_000);
        String xml = "<r a=\"" + huge + "\">" + huge + "</r>";
        server.store("huge", "d", xml);
        assertThat(server.get("/huge/documents/d").text().equals(xml)).isTrue();
        server.update("huge", "d", "{`op`: `replace`, `target`: `/r`, `xml`: `<s>" + huge + "!</s>`}")
                .ok();
        assertThat(server.query("huge", "string-length(/s)")).isEqualTo("9000001");
        assertThat(server.search("huge", "chars").get("total").asInt()).isEqualTo(1);
    }

    @Test
    void nestingMayBeTenThousandLevelsDeep() {
        String xml = "<a>".repeat(10_000) + "bottom" + "</a>".repeat(10_000);
        server.store("deep", "d", xml);
        assertThat(server.get("/deep/documents/d").text()).isEqualTo(xml);
        server.update("deep", "d", "{`op`: `insert`, `target`: `//a[text()]`, `xml`: `<b/>`}")
                .ok();
        assertThat(server.query("deep", "count(//b/ancestor::a)")).isEqualTo("10000");
    }

    @Test
    void aDocumentMayHaveAHundredThousandNamesAndNamespaces() {
        String xml = IntStream.range(0, 100_000)
                .mapToObj(i -> "<n" + i + " xmlns=\"urn:" + i + "\"/>")
                .collect(Collectors.joining("", "<r>", "</r>"));
        server.store("names", "d", xml);
        assertThat(server.get("/names/documents/d").text().equals(xml)).isTrue();
        assertThat(server.query("names", "count(//Q{urn:99999}n99999)")).isEqualTo("1");
    }

    @Test
    void bombsAreRefusedByNameAndChangeNothing() throws IOException {
        server.store("bombs", "d", "<old/>");
        String laughs = IntStream.range(0, 10)
                .mapToObj(i -> "<!ENTITY e" + (i + 1) + " '" + ("&e" + i + ";").repeat(10) + "'>")
                .collect(Collectors.joining("", "<!DOCTYPE r [<!ENTITY e0 'lol'>", "]><r>&e10;</r>"));
        assertRefused(server.send("PUT", "/bombs/documents/d", laughs), "max-expansion-chars");

        String blank = "<r>" + " ".repeat(60_000_000) + "</r>";
        HttpRequest.BodyPublisher gzip = BodyPublishers.ofByteArray(InputIT.gzip(blank));
        assertRefused(
                server.send("PUT", "/bombs/documents/d", gzip, "Content-Encoding", "gzip"), "max-inflation-ratio");
        assertRefused(server.send("PATCH", "/bombs/documents/d", gzip, "Content-Encoding", "gzip"), "max-update-bytes");
        assertRefused(
                server.send("POST", "/bombs/documents", BodyPublishers.ofByteArray(InputIT.zip(Map.of("d", blank)))),
                "max-inflation-ratio");
        assertRefused(server.send("PUT", "/bombs/resources/r", " ".repeat(8 << 20)), "max-resource-bytes");
        assertThat(server.query("bombs", "/*")).isEqualTo("<old/>");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "let $t := string(/) return contains(serialize(//person ! $t), 'x')",
                "array:size(array {for $a in //item, $b in //person return map {'pair': $a || $b}})",
                "string-length(serialize(for $p in //person return /))",
                "string-length(string-join(//name, string(/)))"
            })
    void aGreedyQueryOrTargetIsRefusedAndTheNextWriteGoesOn(String expression) {
        String item = "<item><name>thing</name>" + "a long description ".repeat(200) + "</item>";
        server.store("greedy", "d", "<site>" + (item + "<person><name>Ann</name></person>").repeat(800) + "</site>");
        String query = Json.object().put("query", expression).toString();
        for (Api.Reply reply : List.of(
                server.send("POST", "/greedy/query", query),
                server.update(
                        "greedy", "d", "{`op`: `delete`, `target`: `/site[(" + expression + ") ! string() = '']`}"))) {
            assertThat(reply.problem()).isEqualTo("422 query-too-large");
            assertThat(reply.text()).containsPattern("\\d+ (bytes|items)");
        }
        server.update("greedy", "d", "{`op`: `insert`, `target`: `/site`, `xml`: `<next/>`}")
                .ok();
        assertThat(server.query("greedy", "count(//next)")).isEqualTo("1");
    }

    /** Each hit has a path of 100 KB. */
    @Test
    void aGreedySearchIsRefused() {
        String name = "a".repeat(1_000);
        server.store(
                "hits",
                "d",
                ("<" + name + ">").repeat(100) + "<e>wren</e>".repeat(20_000) + ("</" + name + ">").repeat(100));
        assertThat(server.get("/hits/search?q=wren&limit=20000").problem()).isEqualTo("422 query-too-large");
        assertThat(server.search("hits", "wren").get("total").asInt()).isEqualTo(20_000);
    }

    @Test
    void greedyQueriesSideBySideAreAllRefused() {
        server.store("crowd", "d", "<r>" + "<n>some words</n>".repeat(10_000) + "</r>");
        ExecutorService clients = Executors.newCachedThreadPool();
        List<CompletableFuture<String>> replies = Stream.of(
                        "count(for $a in //n, $b in //n order by $a || $b return $a)",
                        "count(for $a at $i in //n, $b at $j in //n group by $i, $j return $a)",
                        "map:size(map:merge(for $i in 1 to 100000000 return map {$i: string(/)}))",
                        "string-length(serialize(//n ! root()))")
                .flatMap(query -> Stream.of(query, query))
                .map(query -> Json.object().put("query", query).toString())
                .map(body -> CompletableFuture.supplyAsync(
                        () -> server.send("POST", "/crowd/query", body).problem(), clients))
                .toList();
        clients.shutdown();
        assertThat(replies.stream().map(CompletableFuture::join))
                .isSubsetOf("422 query-too-large", "422 query-timeout");
        assertThat(server.query("crowd", "count(//n)")).isEqualTo("10000");
    }

    @Test
    void limitsCanBeSetAndWritersBeyondThemAreTurnedAway(@TempDir Path data) {
        try (Server strict =
                new Server(data, "-Dsapwood.ingest.max-depth=2", "-Dsapwood.ingest.max-pending-update-bytes=1")) {
            assertRefused(strict.send("PUT", "/c/documents/d", "<a><b><c/></b></a>"), "max-depth");
            strict.store("c", "d", "<a/>");

            ExecutorService writers = Executors.newFixedThreadPool(16);
            List<CompletableFuture<Integer>> replies = Stream.generate(() -> CompletableFuture.supplyAsync(
                            () -> strict.update("c", "d", "{`op`: `insert`, `target`: `/a`, `xml`: `<b/>`}")
                                    .status(),
                            writers))
                    .limit(200)
                    .toList();
            List<Integer> statuses =
                    replies.stream().map(CompletableFuture::join).toList();
            writers.shutdown();
            assertThat(statuses).containsOnly(200, 429);
            assertThat(strict.query("c", "count(//b)")).isEqualTo("" + Collections.frequency(statuses, 200));
        }
    }

    private static void assertRefused(Api.Reply reply, String setting) {
        assertThat(reply.problem()).isEqualTo("413 limit-exceeded");
        assertThat(reply.text()).contains("sapwood.ingest." + setting);
    }
}
