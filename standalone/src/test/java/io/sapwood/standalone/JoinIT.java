package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.block.Book;
import io.sapwood.model.json.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Structural joins over HTTP. In the requests, ` stands for ". */
class JoinIT {
    private final Server server = Server.shared();

    @ParameterizedTest
    @ValueSource(strings = {"auto", "block-merge", "block-path-merge", "stack-tree"})
    void joinsAgreeWithQueriesBeforeAndAfterUpdates(String algorithm) {
        String collection = "join-" + algorithm;
        server.send("PUT", "/" + collection, Book.SETTINGS).ok();
        // The second copy replaces the first, so its public ids do not start at 1.
        server.store(collection, "book.xml", Book.XML);
        server.store(collection, "book.xml", Book.XML);
        String common = "`algorithm`: `" + algorithm + "`, ";
        JsonNode heads = join(collection, common + "`ancestor`: `chapter`, `descendant`: `head`, `limit`: 1")
                .ok()
                .json();
        assertThat(heads.get("count").asInt()).isEqualTo(4);
        assertThat(heads.get("pairs")).hasSize(1);
        assertThat(heads.at("/pairs/0/document").asText()).isEqualTo("book.xml");
        checkAxes(collection, common);

        String operations = """
                {`op`: `insert`, `target`: `//section`, `position`: `first`, `xml`: `<section><head>new</head></section>`},
                {`op`: `rename`, `target`: `/book/allauthors`, `name`: `section`},
                {`op`: `delete`, `target`: `/book/chapter[1]/section[1]/head`}""";
        String token = server.update(collection, "book.xml", operations)
                .ok()
                .json()
                .get("token")
                .asText();
        checkAxes(collection, common + "`after`: `" + token + "`, ");
    }

    @Test
    void aLongReplyIsStreamedWhole() {
        server.store("join-long", "d", "<a><a>" + "<b/>".repeat(20_000) + "</a></a>");
        JsonNode reply = join("join-long", "`ancestor`: `a`, `descendant`: `b`, `explain`: true")
                .ok()
                .json();
        assertThat(reply.get("count").asInt()).isEqualTo(40_000);
        assertThat(reply.get("pairs").size()).isEqualTo(40_000);
        assertThat(reply.at("/plan/ancestorPaths").asInt()).isEqualTo(2);
    }

    @Test
    void aBadRequestGetsAProblem() {
        server.store("join-bad", "d", "<a/>");
        String sides = "`ancestor`: `a`, `descendant`: `b`";
        assertThat(join("join-absent", sides).problem()).isEqualTo("404 collection-not-found");
        assertThat(join("join-bad", sides + ", `document`: `e`").problem()).isEqualTo("404 document-not-found");
        assertThat(join("join-bad", sides + ", `axis`: `near`").problem()).isEqualTo("400 bad-request");
        assertThat(join("join-bad", sides + ", `after`: `soon`").problem()).isEqualTo("400 bad-token");
        assertThat(join("join-bad", sides + ",").problem()).isEqualTo("400 malformed-json");
    }

    private void checkAxes(String collection, String common) {
        Map<String, String> ancestorsByAxis = Map.of(
                "`descendant`", "ancestor::section",
                "`child`", "parent::section",
                "`only-child`", "parent::section[count(node()) = 1]",
                "`near`, `distance`: 2", "ancestor::*[position() le 2][self::section]");
        ancestorsByAxis.forEach((axis, ancestors) -> {
            String query = "for $d in //node(), $a in $d/" + ancestors + " return ($a, $d)";
            List<String> expected = server.send(
                            "POST",
                            "/" + collection + "/query",
                            Json.object().put("query", query).toString())
                    .ok()
                    .json()
                    .findValuesAsText("node");
            JsonNode reply = join(collection, common + "`ancestor`: `section`, `descendant`: `node()`, `axis`: " + axis)
                    .ok()
                    .json();
            assertThat(reply.get("pairs")
                            .valueStream()
                            .flatMap(pair -> Stream.of(
                                    pair.get("ancestor").asText(),
                                    pair.get("descendant").asText())))
                    .as(axis)
                    .isNotEmpty()
                    .isEqualTo(expected);
        });
    }

    private Api.Reply join(String collection, String fields) {
        return server.send("POST", "/" + collection + "/join", "{" + fields.replace('`', '"') + "}");
    }
}
