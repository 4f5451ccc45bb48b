package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The routes that show data a little at a time, compared with what queries say of the same documents. */
class BrowsingIT {
    private static final String XML = IntStream.range(0, 40)
            .mapToObj(n -> "<e n='%d' x:m='a'>t%1$d<f><g/><!--c%1$d--></f></e> <?p %1$d?>".formatted(n))
            .collect(Collectors.joining("", "<!--top--><r xmlns:x='urn:x'>", "</r>"));

    private static Server server;

    @BeforeAll
    static void store() {
        server = Server.shared();
        server.send("PUT", "/browsed", "{\"blockSize\": 5, \"history\": \"1d\"}")
                .ok();
        server.store("browsed", "d", XML);
        // Ids are then not in document order.
        server.update("browsed", "d", "{`op`: `insert`, `target`: `//e[7]`, `position`: `first`, `xml`: `<new/>`}")
                .ok();
    }

    @ParameterizedTest
    @CsvSource({"'', //node()", "parent=0, /node()", "parent=2, /r/node()"})
    void windowsInBothDirectionsGiveWhatAQueryDoes(String parent, String query) {
        String start = parent.isEmpty() ? "limit=7" : "limit=7&" + parent;
        List<String> expected = server.send("POST", "/browsed/query", "{\"query\": \"" + query + "\"}")
                .json()
                .findValuesAsText("node");
        List<String> forwards = new ArrayList<>();
        JsonNode page = nodes(start);
        assertThat(page.get("earlier").asBoolean()).isFalse();
        for (forwards.addAll(ids(page)); page.has("next"); forwards.addAll(ids(page))) {
            page = nodes(start + "&node=" + page.get("next"));
        }
        assertThat(forwards).isEqualTo(expected);

        for (int at = expected.size() - 1; at >= 0; at -= 9) {
            int first = Math.max(at - 4, 0);
            page = nodes(start + "&before=4&node=" + expected.get(at));
            assertThat(ids(page)).isEqualTo(expected.subList(first, Math.min(first + 7, expected.size())));
            assertThat(page.get("earlier").asBoolean()).isEqualTo(first > 0);
        }
    }

    @Test
    void aNodeHasItsPlaceItsAttributesAndItsXml() {
        String attribute = server.send("POST", "/browsed/query", "{\"query\": \"//e[30]/@n\"}")
                .json()
                .at("/items/0/node")
                .asText();
        JsonNode place = nodes("limit=1&xml=true&node=" + attribute);
        assertThat(place.get("path").findValuesAsText("position")).containsExactly("1", "30");
        assertThat(place.at("/nodes/0/attributes").findValuesAsText("value")).containsExactly("29", "a");
        assertThat(place.at("/nodes/0/content").asText()).isEqualTo("mixed");
        assertThat(place.get("xml").asText()).isEqualTo(server.query("browsed", "//e[30]"));
        assertThat(ids(nodes("limit=1&offset=" + place.get("offset")))).isEqualTo(ids(place));
        assertThat(nodes("offset=99999999999").at("/nodes/0/value").asText()).isEqualTo("39");
        assertThat(nodes("version=1&limit=0&xml=true").get("xml").asText()).isEqualTo(XML.replace('\'', '"'));
    }

    @Test
    void longValuesAreCutBetweenCharactersAndLongXmlIsLeftOut() {
        String name = "n".repeat(1_000);
        server.store("lengths", "value", "<r>" + "한".repeat(4_000) + "</r>");
        server.store("lengths", "names", "<r>" + ("<" + name + "/>").repeat(5_000) + "</r>");
        JsonNode text = server.get("/lengths/nodes/value").json().at("/nodes/1");
        assertThat(text.get("value").asText()).isEqualTo("한".repeat(3_333));
        assertThat(text.get("cut").asBoolean()).isTrue();
        assertThat(server.get("/lengths/nodes/value").json().at("/nodes/0/text").asText())
                .isEqualTo("한".repeat(133) + "…");
        assertThat(server.get("/lengths/nodes/names?limit=0&xml=true")
                        .ok()
                        .json()
                        .has("xml"))
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "nodes/d?node=99999, 422 no-match",
        "nodes/d?parent=99999, 422 no-match",
        "nodes/d?parent=2&node=1, 400 bad-request",
        "nodes/d?node=1&offset=1, 400 bad-request",
        "nodes/d?node=-1, 400 bad-request",
        "nodes/none, 404 document-not-found",
        "paths?limit=many, 400 bad-request"
    })
    void badRequestsAreRefused(String path, String problem) {
        assertThat(server.get("/browsed/" + path).problem()).isEqualTo(problem);
    }

    @Test
    void pathsHaveTheCountsOfThePresentAndSomeValues() {
        server.send("PUT", "/census", "{\"blockSize\": 5}").ok();
        server.store("census", "a/1", XML);
        server.store("census", "b/2", "<r><e n='last'/><gone/></r>");
        server.update("census", "b/2", "{`op`: `delete`, `target`: `//gone`}").ok();
        assertThat(paths(""))
                .containsExactly(
                        "0 r 2 []",
                        "1 e 41 [\"t0\",\"t1\",\"t2\"]",
                        "2 n 41 [\"0\",\"1\",\"2\"]",
                        "2 x:m 40 [\"a\"]",
                        "2 f 40 []",
                        "3 g 40 []");
        assertThat(paths("?prefix=b/")).containsExactly("0 r 1 []", "1 e 1 []", "2 n 1 [\"last\"]");
        assertThat(server.get("/census/paths?limit=2").json().get("more").asBoolean())
                .isTrue();
    }

    private static Stream<String> paths(String parameters) {
        return server.get("/census/paths" + parameters)
                .ok()
                .json()
                .get("paths")
                .valueStream()
                .map(path -> "%s %s %s %s"
                        .formatted(
                                path.get("depth"), path.get("name").asText(), path.get("count"), path.get("samples")));
    }

    private static JsonNode nodes(String parameters) {
        return server.get("/browsed/nodes/d?" + parameters).ok().json();
    }

    private static List<String> ids(JsonNode window) {
        return window.get("nodes")
                .valueStream()
                .map(node -> node.get("node").asText())
                .toList();
    }
}
