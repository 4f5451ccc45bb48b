package io.sapwood.labeling.edit;

import static io.sapwood.engine.TestQueries.request;
import static io.sapwood.labeling.edit.EditedStore.insert;
import static io.sapwood.labeling.edit.EditedStore.op;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.TestQueries;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Operation.Kind;
import io.sapwood.model.wire.Operation.Place;
import io.sapwood.store.TestStore;
import io.sapwood.store.tree.StoredDocument;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CursorsTest {
    private static final List<String> ORDERED = List.of(
            "//node()",
            "//@* | //text()",
            "/ | //comment() | //processing-instruction()",
            "//*:a",
            "//*[@x]//text()",
            "//*[not(@y = 'otter')]/*[*]/@*",
            "//*/*[1]",
            "//*/node()[last()]",
            "//text()[. != '1']/..",
            "//*:b/ancestor::*/text()",
            "//*:b/following-sibling::node()",
            "//*:c/preceding-sibling::*",
            "//* except //*[@x]//*",
            "(//* intersect //*[@y]/*)/node()",
            "//*[name() = name(/*)]/node()",
            "subsequence(//*, 5, 90)",
            "doc('d')//*",
            "for $e in //* where $e/node() return $e",
            "for $e in //* let $n := count($e/*) where $n < 3 and $n != 1 return $e/@*",
            "for $e in /*/* return if ($e/@x) then $e/node() else $e//*",
            "for $e in /*/* return $e/*[last()]",
            "for $d in collection(), $e in $d/*/* return $e//text()",
            "let $all := //* return $all[count($all) > 2]",
            "declare context item := doc('d'); //*:a//node()");

    /** A stored node. Ids start afresh when a test loads a document again, so that counts as another. */
    private record Node(String document, int load, long id) {}

    @TempDir
    Path folder;

    private final Map<String, Integer> loads = new TreeMap<>();
    private TestStore store;
    private TestQueries queries;
    private long relabelled;

    @AfterEach
    void close() {
        queries.close();
        store.close();
    }

    @ParameterizedTest
    @CsvSource({"200, true", "0, true", "200, false"})
    void pagesMakeUpTheResult(int segmentRows, boolean indexes) {
        open("{\"blockSize\": 8}", segmentRows);
        Random random = new Random(segmentRows);
        List.of("a", "d", "z").forEach(name -> load(name, new RandomXml(random).document(150)));

        for (String query : ORDERED) {
            List<Node> paged = new ArrayList<>();
            for (JsonNode page = null; page == null || page.get("more").asBoolean(); ) {
                page = queries.json(after(page, query, 1 + random.nextInt(12)).put("indexes", indexes));
                paged.addAll(nodes(page));
            }
            assertThat(paged).as(query).isNotEmpty().isEqualTo(all(query));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void pagingUnderUpdatesNeverRepeatsOrSkips(int seed) {
        open("{\"blockSize\": %d, \"sparseLevels\": 0, \"bucketSize\": 12}".formatted(4 << seed), 200);
        Random random = new Random(seed);
        for (String query : ORDERED.subList(0, 6)) {
            List.of("a", "d", "z").forEach(name -> load(name, new RandomXml(random).document(120)));
            List<Node> throughout = all(query);
            List<Node> paged = new ArrayList<>();
            for (JsonNode page = null; page == null || page.get("more").asBoolean(); ) {
                if (page != null) {
                    disturb(paged.get(paged.size() - 1), random);
                }
                List<Node> present = all(query);
                throughout.retainAll(Set.copyOf(present));
                page = queries.json(after(page, query, 1 + random.nextInt(30)));
                int last = paged.isEmpty() ? -1 : present.indexOf(paged.get(paged.size() - 1));
                if (last >= 0) {
                    assertThat(nodes(page))
                            .isEqualTo(present.subList(
                                    last + 1, last + 1 + page.get("items").size()));
                }
                paged.addAll(nodes(page));
            }
            assertThat(paged).as(query).doesNotHaveDuplicates();
            assertThat(paged).as(query).filteredOn(throughout::contains).isEqualTo(throughout);
        }
        assertThat(relabelled).isPositive();
    }

    @Test
    void aNeighbourThatIsRelabelledPastTheDeletedItemIsNotRepeated() {
        open("{\"sparseLevels\": 0, \"bucketSize\": 32}", 200);
        load("d", "<r/>");
        edit("d", insert("/r", Place.FIRST, "<p>1</p><p>2</p><p>3</p>"));
        JsonNode page = queries.json(after(null, "//p", 2));

        edit("d", op(Kind.DELETE, "//p[2]"));
        edit("d", insert("/r", Place.FIRST, "<p>a</p><p>b</p><p>c</p>"));

        assertThat(relabelled).isPositive();
        assertThat(values(page, "//p")).containsExactly("<p>3</p>");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 5_000})
    void newNodesAroundADeletedItemGoByTheirBucketNumbers(int neighbours) {
        open("{}", 200);
        load("d", "<r><p>1</p>%1$s<p>2</p>%1$s<p>3</p></r>".formatted("<n/>".repeat(neighbours)));
        JsonNode page = queries.json(after(null, "//p", 2));

        edit("d", insert("//p[. = '2']", Place.BEFORE, "<p>before</p>"));
        edit("d", insert("//p[. = '2']", Place.AFTER, "<p>after</p>"));
        edit("d", op(Kind.DELETE, "//p[. = '2'] | //n"));

        assertThat(values(page, "//p")).containsExactly("<p>after</p>", "<p>3</p>");
    }

    @Test
    void aDocumentThatIsLoadedAnewGoesOnFromTheSamePlace() {
        open("{\"blockSize\": 4}", 200);
        String xml = "<!--a--><!--b--><r x='1' y='2'>c<!--d--><e><f z='3'/>g</e>h<?i?></r><!--j-->";
        String query = "/ | //node() | //@*";
        load("d", xml);
        List<String> whole = queries.json(request(query)).findValuesAsText("value");

        for (int limit = 1; limit < whole.size(); limit++) {
            JsonNode page = queries.json(after(null, query, limit));
            load("d", xml);
            assertThat(values(page, query)).isEqualTo(whole.subList(limit, whole.size()));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"//p[string-length(.) > 0]/text()", "for $p in //p return $p/node()[1]"})
    void aLatePageDoesNotEvaluateTheEarlierOnes(String query) {
        open("{}", 200);
        load("d", "<r>" + "<p>text</p>".repeat(1_000) + "</r>");
        JsonNode early = queries.json(after(null, query, 990));

        JsonNode late = queries.json(after(early, query, 5).put("explain", true));

        assertThat(late.get("items")).hasSize(5);
        assertThat(late.findValues("actualRows"))
                .filteredOn(rows -> rows.asLong() > 1)
                .isNotEmpty()
                .allMatch(rows -> rows.asLong() <= 11);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "//p/string()",
                "reverse(//p)",
                "//q, //p",
                "for $p in //p order by $p/@k return $p",
                "for $p in //p return $p/q",
                "for $p in //p return $p/..",
                "for $p in //p return <p/>",
                "(<a><b/><b/></a>)/b"
            })
    void anotherResultHasNoCursor(String query) {
        open("{}", 200);
        load("d", "<r><p k='1'><q/><p k='3'><q/></p><q/></p><p k='2'><q/></p></r>");

        JsonNode page = queries.json(after(null, query, 1));

        assertThat(page.get("more").asBoolean()).isTrue();
        assertThat(page.has("next")).isFalse();
    }

    @Test
    void aLoopWhoseNodesComeToNestIsRefused() {
        open("{}", 200);
        load("d", "<r><p><q/><q/></p></r>");
        String query = "for $p in //p return $p/q";
        JsonNode page = queries.json(after(null, query, 1));

        edit("d", insert("//p", Place.FIRST, "<p><q/></p>"));

        assertThatThrownBy(() -> values(page, query)).hasMessageContaining("no longer be in document order");
    }

    @Test
    void aDamagedOrForeignCursorIsRefused() {
        open("{}", 200);
        load("d", "<r><p/><p/></r>");
        JsonNode page = queries.json(after(null, "//p", 1));
        String cursor = page.get("next").asText();

        for (int at = 0; at < cursor.length() - 1; at++) {
            String head = cursor.substring(0, at);
            for (String damaged : List.of(
                    head, head + "?", head + (cursor.charAt(at) == 'A' ? 'B' : 'A') + cursor.substring(at + 1))) {
                assertThatThrownBy(() -> queries.json(request("//p").put("cursor", damaged)))
                        .hasMessageContaining("cursor is damaged");
            }
        }
        assertThatThrownBy(() -> values(page, "//r")).hasMessageContaining("another query");
        assertThatThrownBy(() -> queries.json(after(page, "//p", 1).put("document", "d")))
                .hasMessageContaining("another query");
        assertThatThrownBy(() -> queries.json(after(page, "//p", 1).put("engine", "sql")))
                .hasMessageContaining("native engine");
    }

    /** Mostly at the last item of a page, where it hurts. */
    private void disturb(Node last, Random random) {
        String name = last.document();
        switch (random.nextInt(16)) {
            case 0 -> load(name, new RandomXml(random).document(60));
            case 1 -> store.apply(List.of(new Change.OfHead(new DocumentKey(TestStore.COLLECTION, name), null)));
            case 2 -> load(name + random.nextInt(9), new RandomXml(random).document(20));
            default -> {
                String near = near(last);
                for (int edits = random.nextInt(6); edits > 0; edits--) {
                    edit(name, randomEdit(near, random).setOptional(true));
                }
                String xml = store.read(collection -> EditedStore.xml(collection.open(name)));
                new RandomEditor(store, queries.engine(), name, xml, random).edit(2);
            }
        }
    }

    /** An XPath for the node that is now at this one's place among all nodes. */
    private String near(Node node) {
        return "(//node() | //@*)[%d]"
                .formatted(1
                        + all("doc('%s')/(.//node() | .//@*)".formatted(node.document()))
                                .indexOf(node));
    }

    private static Operation.Builder randomEdit(String near, Random random) {
        String child = "[parent::*][not(self::attribute())]";
        String fragment = "<a x='1'>new</a>".repeat(1 + random.nextInt(2));
        return switch (random.nextInt(6)) {
            case 0 -> op(Kind.DELETE, near + "[parent::*]");
            case 1 -> op(Kind.DELETE, near + "/parent::*[parent::*]");
            case 2 ->
                op(
                        Kind.DELETE,
                        near + "/(preceding::node()[position() < 4], ., following::node()[position() < 4])[parent::*]");
            case 3 -> insert(near + "/preceding::*[2]" + child, Place.BEFORE, fragment);
            default -> insert(near + child, random.nextBoolean() ? Place.BEFORE : Place.AFTER, fragment);
        };
    }

    private void open(String settings, int segmentRows) {
        store = new TestStore(folder, Settings.parse(settings), segmentRows);
        queries = new TestQueries(store);
    }

    private void load(String name, String xml) {
        store.load(name, xml);
        loads.merge(name, 1, Integer::sum);
    }

    private void edit(String name, Operation.Builder operation) {
        relabelled += store.read(collection -> {
            StoredDocument stored = collection.open(name);
            Edited edited = new Editor(queries.engine())
                    .apply(stored, store.settings(), EditedStore.update(operation), EditedStore.allowance());
            EditedStore.commit(store, stored, edited.document());
            return edited.relabeled();
        });
    }

    /** The request for the page after another, or for the first. */
    private static ObjectNode after(JsonNode page, String query, int limit) {
        ObjectNode request = request(query).put("limit", limit);
        if (page != null) {
            assertThat(page.has("next")).as(query).isTrue();
            request.set("cursor", page.get("next"));
        }
        return request;
    }

    private List<String> values(JsonNode page, String query) {
        return queries.json(after(page, query, 100)).findValuesAsText("value");
    }

    /** By Saxon's navigation. */
    private List<Node> all(String query) {
        return nodes(queries.json(request(query).put("indexes", false)));
    }

    private List<Node> nodes(JsonNode page) {
        List<Node> nodes = new ArrayList<>();
        for (JsonNode item : page.get("items")) {
            String document = item.get("document").asText();
            nodes.add(new Node(document, loads.get(document), item.get("node").asLong()));
        }
        return nodes;
    }
}
