package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keyword search over HTTP. */
class SearchIT {
    private final Server server = Server.shared();

    @Test
    void aSearchSeesEveryWriteBeforeIt() {
        server.store("current", "d", "<r><t c='red'>a &lt;fox&gt;</t></r>").ok();
        ObjectNode hit = (ObjectNode) server.search("current", "FOX").at("/hits/0");
        assertThat(hit.remove("score").asDouble()).isPositive();
        assertThat(hit.toString().replace('"', '`'))
                .isEqualTo("{`document`:`d`,`node`:2,`path`:`/r[1]/t[1]`,`depth`:1,`snippet`:`a <fox>`,"
                        + "`matches`:[{`start`:3,`end`:6}]}");

        server.update("current", "d", "{`op`: `insert`, `target`: `/r`, `position`: `last`, `xml`: `<t>fox</t>`}")
                .ok();
        assertThat(server.search("current", "fox").get("total").asInt()).isEqualTo(2);
        server.send("DELETE", "/current/documents/d", "").ok();
        assertThat(server.search("current", "fox").get("total").asInt()).isZero();
    }

    @Test
    void parametersNarrowPageAndExplain() {
        server.store("narrow", "a", "<r><x><p>elk owl</p></x><y><p>elk</p><p>owl</p></y></r>")
                .ok();
        server.store("narrow", "b", "<r xmlns='urn:b'>elk owl</r>").ok();
        assertThat(paths("order=document")).containsExactly("/r[1]/x[1]/p[1]", "/r[1]/y[1]", "/r[1]");
        assertThat(paths("order=document&offset=1&limit=1")).containsExactly("/r[1]/y[1]");
        assertThat(paths("minDepth=2")).containsExactly("/r[1]/x[1]/p[1]");
        assertThat(paths("within=//y")).containsExactly("/r[1]/y[1]");
        assertThat(paths("within=/b:r&namespaces=%7B%22b%22:%22urn:b%22%7D")).containsExactly("/r[1]");
        assertThat(paths("document=b")).containsExactly("/r[1]");
        assertThat(paths("near=1&order=document")).containsExactly("/r[1]/x[1]/p[1]", "/r[1]");
        assertThat(paths("within=//y[sapwood:contains(.,'owl')]")).containsExactly("/r[1]/y[1]");
        assertThat(server.get("/narrow/search?q=elm+olw&fuzzy=1")
                        .ok()
                        .json()
                        .get("total")
                        .asInt())
                .isEqualTo(3);
        JsonNode plan =
                server.get("/narrow/search?q=elk+owl&explain=true").json().get("plan");
        assertThat(plan.get("documentsRead").asInt()).isEqualTo(2);
        assertThat(plan.get("partitionsRead").asInt()).isEqualTo(3);
    }

    @Test
    void theSettingsOfTheCollectionDecideWhatAWordIs() {
        server.send("PUT", "/korean", "{\"language\": \"ko\", \"inlineElements\": [\"i\"]}")
                .ok();
        server.store("korean", "d", "<r><a>도서관에서 책을 읽는다</a><p>un<i>us</i>ual</p></r>")
                .ok();
        assertThat(server.search("korean", "도서관을 책이").findValuesAsText("path")).containsExactly("/r[1]/a[1]");
        assertThat(server.search("korean", "unusual").findValuesAsText("path")).containsExactly("/r[1]/p[1]");

        server.update("korean", "d", "{`op`: `delete`, `target`: `//p[sapwood:contains(., 'unusual')]`}")
                .ok();
        assertThat(server.search("korean", "unusual").get("total").asInt()).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "limit=1, 400 bad-search",
        "q=%22open, 400 bad-search",
        "q=a&order=best, 400 bad-search",
        "q=a&minDepth=-1, 400 bad-request",
        "q=a&fuzzy=3, 400 bad-search",
        "q=a&near=0, 400 bad-search",
        "q=a&near=x, 400 bad-request",
        "q=a&explain=perhaps, 400 bad-request",
        "q=absent&within=//(, 400 XPST0003",
        "q=a&within=1, 422 bad-target",
        "q=a&document=none, 404 document-not-found"
    })
    void aBadSearchIsRefused(String parameters, String problem) {
        server.store("refusals", "d", "<r>a</r>").ok();
        assertThat(server.get("/refusals/search?" + parameters).problem()).isEqualTo(problem);
    }

    private List<String> paths(String parameters) {
        return server.get("/narrow/search?q=elk+owl&" + parameters).ok().json().findValuesAsText("path");
    }
}
