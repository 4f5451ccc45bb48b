package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.block.Book;
import io.sapwood.model.json.Json;
import java.net.http.HttpRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Collections, documents, updates and labels over HTTP. */
class DocumentsIT {
    private final Server server = Server.shared();

    @Test
    void documentsAreStoredListedReplacedAndDeleted() {
        assertThat(server.store("documents-shelf", "b/%ED%95%9C%20+.xml", "<b/>")
                        .status())
                .isEqualTo(201);
        server.store("documents-shelf", "a.xml", "<a>1</a>");
        assertThat(server.store("documents-shelf", "a.xml", "<a>2</a>")
                        .json()
                        .get("version")
                        .asInt())
                .isEqualTo(2);

        Api.Reply document = server.get("/documents-shelf/documents/a.xml");
        assertThat(document.text()).isEqualTo("<a>2</a>");
        assertThat(document.header("ETag")).isEqualTo("\"2\"");
        assertThat(server.get("/documents-shelf/documents").json().findValuesAsText("name"))
                .containsExactly("a.xml", "b/한 +.xml");
        assertThat(server.get("/documents-shelf/documents?limit=1")
                        .json()
                        .get("more")
                        .asBoolean())
                .isTrue();
        assertThat(server.get("/documents-shelf/documents?startAfter=a.xml")
                        .json()
                        .findValuesAsText("name"))
                .containsExactly("b/한 +.xml");
        assertThat(server.get("/documents-shelf").json().get("documents").asInt())
                .isEqualTo(2);

        server.send("DELETE", "/documents-shelf/documents/a.xml", "").ok();
        assertThat(server.get("/documents-shelf/documents/a.xml").problem()).isEqualTo("404 document-not-found");
        server.send("DELETE", "/documents-shelf", "").ok();
        assertThat(server.get("/documents-shelf").problem()).isEqualTo("404 collection-not-found");
        server.store("documents-shelf", "c.xml", "<c/>");
        assertThat(server.query("documents-shelf", "/*")).isEqualTo("<c/>");
    }

    @Test
    void operationsSeeThoseBeforeThemAndFailTogether() {
        server.store("ops", "d", "<site><people/><price>1</price><draft/></site>");
        String operations = """
                {`op`: `insert`, `target`: `/site/people`, `position`: `last`, `xml`: `<person id='p9'/>`},
                {`op`: `set`, `target`: `//person[@id='p9']/@id`, `value`: `p10`},
                {`op`: `set-attribute`, `target`: `//person[@id='p10']`, `name`: `vip`, `value`: `yes`},
                {`op`: `rename`, `node`: 2, `name`: `members`},
                {`op`: `replace`, `target`: `//price[1]`, `xml`: `<cost>3</cost>`},
                {`op`: `delete`, `target`: `//draft`}""";
        assertThat(server.update("ops", "d", operations + ", {`op`: `delete`, `target`: `//draft`}")
                        .problem())
                .isEqualTo("422 no-match");
        JsonNode written = server.update("ops", "d", operations).ok().json();
        assertThat(List.of(
                        written.get("version").asInt(),
                        written.get("matched").asInt(),
                        written.get("blocksWritten").asInt()))
                .containsExactly(2, 6, 1);
        assertThat(server.get("/ops/documents/d?after=" + written.get("token").asText())
                        .text())
                .isEqualTo("<site><members><person id=\"p10\" vip=\"yes\"/></members><cost>3</cost></site>");
    }

    @Test
    void aBadTargetHasItsLineAndColumn() {
        server.store("bad-target", "d", "<r/>");
        Api.Reply reply = server.update("bad-target", "d", "{`op`: `delete`, `target`: `/r/\\n[`}");
        assertThat(reply.problem()).isEqualTo("400 XPST0003");
        assertThat(reply.json().get("line").asInt()).isEqualTo(2);
        assertThat(reply.json().get("column").asInt()).isPositive();
    }

    @Test
    void aReplacedDocumentRepeatsNoNodeId() {
        server.store("ids", "d", "<r><a/></r>");
        server.store("ids", "d", "<r><b/></r>");
        assertThat(server.get("/ids/labels/d").json().findValuesAsText("node")).containsExactly("1", "3");
        server.store("ids", "d", "<s><a/></s>");
        assertThat(server.update("ids", "d", "{`op`: `delete`, `node`: 2}").problem())
                .isEqualTo("422 no-match");
        assertThat(server.get("/ids/labels/d").json().findValuesAsText("node")).containsExactly("4", "5");
    }

    @Test
    void conditionsAndIdempotencyKeysHold() {
        server.store("conditions", "d", "<r/>");
        String append = "{`op`: `insert`, `target`: `/r`, `position`: `last`, `xml`: `<e/>`}";
        assertThat(server.update("conditions", "d", append, "If-Match", "\"7\"").problem())
                .isEqualTo("412 version-mismatch");
        String first = server.update("conditions", "d", append, "If-Match", "\"1\"", "Idempotency-Key", "k")
                .ok()
                .text();
        assertThat(server.update("conditions", "d", append, "If-Match", "\"1\"", "Idempotency-Key", "k")
                        .text())
                .isEqualTo(first);
        assertThat(server.update("conditions", "d", append + "," + append, "Idempotency-Key", "k")
                        .problem())
                .isEqualTo("422 idempotency-key-reused");
        assertThat(server.query("conditions", "count(//e)")).isEqualTo("1");
    }

    @Test
    void aRefusedUpdateDoesNotHarmThoseThatShareItsTransaction() {
        server.store("shared", "d", "<r/>");
        ExecutorService writers = Executors.newFixedThreadPool(16);
        List<CompletableFuture<Integer>> statuses = IntStream.range(0, 300)
                .mapToObj(i -> CompletableFuture.supplyAsync(
                        () -> server.update(
                                        "shared",
                                        "d",
                                        "{`op`: `insert`, `target`: `/r`, `position`: `last`, `xml`: `<e>" + i
                                                + "</e>`}" + (i % 3 == 0 ? ", {`op`: `delete`, `target`: `/r`}" : ""))
                                .status(),
                        writers))
                .toList();
        assertThat(statuses)
                .map(CompletableFuture::join)
                .isEqualTo(IntStream.range(0, 300)
                        .mapToObj(i -> i % 3 == 0 ? 422 : 200)
                        .toList());
        writers.shutdown();
        assertThat(server.query("shared", "count(distinct-values(//e)), count(//e), count(//e[. mod 3 = 0])"))
                .isEqualTo("200\n200\n0");
    }

    @Test
    void countsAndPostingsFollowEveryWrite() {
        server.store("fresh", "d", "<r><t c='red'>fox</t></r>");
        assertThat(server.query("fresh", "count(//t[@c='red'])")).isEqualTo("1");
        server.update("fresh", "d", "{`op`: `insert`, `target`: `/r`, `position`: `last`, `xml`: `<t c='red'>fox</t>`}")
                .ok();
        assertThat(server.query("fresh", "count(//t[@c='red'])")).isEqualTo("2");
        assertThat(server.search("fresh", "fox").get("total").asInt()).isEqualTo(2);

        IntStream.range(0, 3).forEach(i -> server.store("fresh", "d", "<r><p>otter</p></r>"));
        assertThat(server.search("fresh", "otter").get("total").asInt()).isEqualTo(1);
        server.update("fresh", "d", "{`op`: `set`, `target`: `//p`, `value`: `heron`}")
                .ok();
        assertThat(server.search("fresh", "otter").get("total").asInt()).isZero();
        assertThat(server.search("fresh", "heron").get("total").asInt()).isEqualTo(1);
    }

    @Test
    void replacingOneOfManyDocumentsWritesOneBlock() {
        IntStream.range(0, 200).parallel().forEach(i -> server.store("orders", i + ".xml", "<o><s>new</s></o>"));
        assertThat(server.store("orders", "77.xml", "<o><s>paid</s></o>")
                        .json()
                        .get("blocksWritten")
                        .asInt())
                .isEqualTo(1);
        assertThat(server.query("orders", "count(/o[s = 'paid']), count(/o[s = 'new'])"))
                .isEqualTo("1\n199");
    }

    @Test
    void aNamespaceDeclaredByAReplacementSurvivesExport() {
        server.store("declared", "d", "<r><old/></r>");
        server.update("declared", "d", "{`op`: `replace`, `target`: `//old`, `xml`: `<n xmlns:p='urn:p' p:a='1'/>`}")
                .ok();
        server.store("declared-again", "d", server.get("/declared/documents/d").text());
        assertThat(server.query("declared-again", "namespace-uri(/r/n/@*)")).isEqualTo("urn:p");
    }

    @Test
    void theLabelsRouteGivesTheBlockTableOfTheBook() {
        server.send("PUT", "/book", Book.SETTINGS.replace("}", ", \"partitionDepth\": 2, \"partitionFactor\": 3}"))
                .ok();
        server.store("book", "book.xml", Book.XML);
        Map<String, StringJoiner> blocks = new LinkedHashMap<>();
        for (JsonNode label : server.get("/book/labels/book.xml").json().get("labels")) {
            JsonNode anchor = label.get("anchor");
            String block = label.get("block") + " " + label.get("blockPath").asText()
                    + (anchor.isNull() ? "" : " under " + anchor.get("block") + " " + span(anchor));
            blocks.computeIfAbsent(block, key -> new StringJoiner(", ", key + " | ", ""))
                    .add(
                            label.has("name")
                                    ? label.get("name").asText() + " " + span(label)
                                    : label.get("value").asText() + " " + label.get("begin"));
        }
        assertThat(blocks.values())
                .map(StringJoiner::toString)
                .containsExactly(
                        "0 1 | book 0:9, title 1:3, xml 2, allauthors 4:8, author 5:7, jane 6",
                        "1 1.1 under 0 4:8 | author 0:2, john 1",
                        "2 1.2 under 0 0:9 | year 0:2, 2000 1",
                        "3 1.3 under 0 0:9 | chapter 0:9, head 1:3, Origins 2, section 4:8, head 5:7, kyungnam 6",
                        "4 1.3.1 under 3 4:8 | section 0:2, 12 1",
                        "5 1.3.2 under 3 0:9 | section 0:2, 1 1",
                        "6 1.4 under 0 0:9 | chapter 0:9, head 1:3, DB 2, section 4:8, head 5:7, SQL 6",
                        "7 1.4.1 under 6 4:8 | section 0:2, 22 1",
                        "8 1.4.2 under 6 0:9 | section 0:2, 2 1");
        assertThat(server.get("/book/labels/book.xml?target=//author%5B2%5D")
                        .json()
                        .at("/labels/0"))
                .isEqualTo(Json.parse("""
                {"node": 7, "kind": "element", "name": "author", "block": 1, "blockPath": "1.1", "level": 0, "begin": 0, "end": 2,
                 "anchor": {"node": 4, "block": 0, "begin": 4, "end": 8}, "bucket": {"start": "7.0", "end": "8.0", "bytes": 2},
                 "dewey": "1.2.2", "partition": 4}""".getBytes(UTF_8)));
    }

    @ParameterizedTest
    @CsvSource({
        "/nowhere/documents/d,404 collection-not-found",
        "/c/nothing,404 not-found",
        "/c/documents?limit=x,400 bad-request",
        "/c/documents?limt=1,400 bad-request",
        "/c?after=later,400 bad-token",
        "/c/documents/a//b,400 bad-name",
        "/c/documents/%FF,400 bad-name"
    })
    void aBadReadGetsAProblem(String path, String problem) {
        assertThat(server.get(path).problem()).isEqualTo(problem);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET    | /v1/collections/c/query       | POST
            POST   | /v1/collections/c/documents/d | DELETE, GET, HEAD, PATCH, PUT
            DELETE | /v1/collections               | GET
            GET    | /sapwood.v1.Sapwood/Query     | POST
            POST   | /q/metrics                    | GET
            PUT    | /console/main.js              | GET
            """)
    void aWrongMethodIsToldTheRightOnes(String method, String path, String allowed) {
        Api.Reply reply = server.sendTo(method, path, HttpRequest.BodyPublishers.noBody());

        assertThat(reply.problem()).isEqualTo("405 method-not-allowed");
        assertThat(reply.header("Allow")).isEqualTo(allowed);
    }

    private static String span(JsonNode label) {
        return label.get("begin") + ":" + label.get("end");
    }
}
