package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Queries over HTTP. */
class QueryIT {
    private final Server server = Server.shared();

    @Test
    void aQueryRangesOverTheCollectionAndPages() {
        server.store("query-pages", "b.xml", "<r><n>3</n></r>");
        server.store("query-pages", "a.xml", "<r><n>1</n><n>2</n></r>");

        ObjectNode page = (ObjectNode) query("query-pages", "{`query`: `//n`, `offset`: 1, `limit`: 1}")
                .json();
        assertThat(page.remove("next").asText()).isNotEmpty();
        assertThat(page)
                .isEqualTo(
                        json(
                                "{`items`: [{`type`: `element`, `value`: `<n>2</n>`, `document`: `a.xml`, `node`: 4}], `more`: true}"));
        assertThat(server.query("query-pages", "//n/string()")).isEqualTo("1\n2\n3");
        assertThat(query("query-pages", "{`query`: `r/n + $k`, `document`: `b.xml`, `variables`: {`k`: 4}}")
                        .json()
                        .findValuesAsText("value"))
                .containsExactly("7");
    }

    /** A query that has been quick is tried on the event loop, where it may be neither slow nor long. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "count((1 to $n)[. mod 2 = 0]) | 20000000 | 10000000 | 8",
                "1 to $n | 100000 | 100000 | 588894",
                "1 idiv (2 - $n) | 2 | FOAR0001 |"
            })
    void aQueryThatHasBeenQuickMayTurnOutOtherwise(String text, int n, String part, Integer length) {
        server.store("query-paces", "a.xml", "<r/>");
        String body = "{`query`: `" + text + "`, `variables`: {`n`: %d}}";
        for (int i = 0; i < 300; i++) {
            query("query-paces", body.formatted(1)).ok();
        }

        Api.Reply reply = query("query-paces", body.formatted(n), "Accept", "text/plain");
        assertThat(reply.text()).contains(part);
        if (length == null) {
            assertThat(reply.status()).isEqualTo(422);
        } else {
            assertThat(reply.ok().text()).hasSize(length);
        }
    }

    @Test
    void theClientsPreferenceChoosesTheFormat() {
        server.store("query-formats", "a.xml", "<r>é</r>");
        String body = "{`query`: `string(/r)`}";

        Api.Reply text = query("query-formats", body, "Accept", "application/json;q=0.5, text/plain");
        assertThat(text.header("Content-Type")).isEqualTo("text/plain; charset=utf-8");
        assertThat(text.text()).isEqualTo("é");
        assertThat(query("query-formats", body, "Accept", "application/json, text/plain, */*")
                        .header("Content-Type"))
                .isEqualTo("application/json");
    }

    @Test
    void theNextQuerySeesAnUpdateThroughTheIndex() {
        String people = IntStream.range(0, 2_000)
                .mapToObj(i -> "<p id='p" + i + "'>x</p>")
                .collect(Collectors.joining());
        server.store("query-fresh", "d", "<r>" + people + "</r>");
        assertThat(server.query("query-fresh", "count(//p[@id = 'p7'])")).isEqualTo("1");

        server.update("query-fresh", "d", "{`op`: `set`, `target`: `//p[@id='p1500']/@id`, `value`: `p7`}")
                .ok();

        JsonNode reply = query("query-fresh", "{`query`: `count(//p[@id = 'p7'])`, `explain`: true}")
                .json();
        assertThat(reply.get("items").findValuesAsText("value")).containsExactly("2");
        assertThat(reply.get("plan").findValuesAsText("operator")).contains("value-index");
    }

    @Test
    void aQueryCanSearch() {
        server.send("PUT", "/query-search", "{\"inlineElements\": [\"i\"]}").ok();
        server.store("query-search", "d", "<r><p n='1'>un<i>us</i>ual</p><p n='2'>plain</p></r>");
        assertThat(server.query("query-search", "sapwood:search('unusual')/@n")).isEqualTo("1");
    }

    @Test
    void faultsAreTheCallersAndSayWhere() {
        server.store("query-faults", "d", "<r>x</r>");

        Api.Reply syntax = query("query-faults", "{`query`: `1 +\\n  ]`}", "Accept", "text/plain");
        assertThat(syntax.problem()).isEqualTo("400 XPST0003");
        assertThat(syntax.json().get("line") + ":" + syntax.json().get("column"))
                .isEqualTo("2:3");
        assertThat(query("query-faults", "{`query`: `/r + 1`}").problem()).isEqualTo("422 FORG0001");
        assertThat(query("query-faults", "{`query`: `1`, `engine`: `sql`}").problem())
                .isEqualTo("409 not-mirrored");
        assertThat(query("query-faults", "{`query`: `1`, `document`: `e`}").problem())
                .isEqualTo("404 document-not-found");
        assertThat(query("query-nowhere", "{`query`: `1`}").problem()).isEqualTo("404 collection-not-found");
        assertThat(query("query-faults", "{`query`: `count(reverse((1 to 2000000000) ! 'x'))`}")
                        .problem())
                .isEqualTo("422 query-too-large");
    }

    @Test
    void aLargeResultStreamsAndALateErrorBreaksItOff() {
        server.store("query-streams", "d", "<r/>");
        assertThat(server.query("query-streams", "(1 to 300000) ! <n>{.}</n>").lines())
                .hasSize(300_000)
                .endsWith("<n>300000</n>");
        assertThatThrownBy(() -> server.query("query-streams", "(1 to 300000) ! <n>{1 idiv (300000 - .)}</n>"))
                .isInstanceOf(UncheckedIOException.class);
    }

    /** With a time limit of an hour, the only reading thread is free again only if the query was cancelled. */
    @Test
    void aQueryStopsWhenItsClientLeaves(@TempDir Path data) throws IOException {
        try (Server own = new Server(data, "-Dsapwood.query.threads=1", "-Dsapwood.query.timeout=1h")) {
            own.store("c", "d", "<r/>");
            String body =
                    "{\"query\": \"1 to 6000, count(for $i in 1 to 2000000000, $j in 1 to $i where $i * $j < 0 return 1)\"}";
            try (Socket client = new Socket(InetAddress.getLoopbackAddress(), own.port())) {
                String request = "POST /v1/collections/c/query HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                        + body.length() + "\r\n\r\n" + body;
                client.getOutputStream().write(request.getBytes(UTF_8));
                assertThat(new String(client.getInputStream().readNBytes(12), UTF_8))
                        .isEqualTo("HTTP/1.1 200");
            }
            CompletableFuture<String> next = CompletableFuture.supplyAsync(() -> own.query("c", "1 + 1"));
            Server.await(own::output, next::isDone);
            assertThat(next.join()).isEqualTo("2");
        }
    }

    /** In the body, ` stands for ". */
    private Api.Reply query(String collection, String body, String... headers) {
        return server.send("POST", "/" + collection + "/query", body.replace('`', '"'), headers);
    }

    private static JsonNode json(String text) {
        return Json.parse(text.replace('`', '"').getBytes(UTF_8));
    }
}
