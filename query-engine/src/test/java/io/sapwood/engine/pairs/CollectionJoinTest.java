package io.sapwood.engine.pairs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.engine.join.JoinAlgorithm;
import io.sapwood.engine.join.Pairs;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.RandomXml;
import io.sapwood.store.TestStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Join requests as callers write them, with single quotes for JSON's double ones. */
class CollectionJoinTest {
    private static final String SHELF = """
            <shelf xmlns:x="urn:x">
              <box id="1"><box><cup/></box><x:cup xml:lang="en"/></box>
              <box>
                <!-- fragile -->
                <cup>blue</cup>
              </box>
              <box>spare <cup/></box>
            </shelf>""";

    private static TestStore store;

    @BeforeAll
    static void load(@TempDir Path folder) {
        store = new TestStore(folder, Settings.parse("{\"blockSize\": 4}"));
        store.load("shelf.xml", SHELF);
        store.load("a.xml", "<box><cup/></box>");
        store.load("other.xml", "<garden><tree/></garden>");
        store.tidy();
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            5 | 'ancestor': 'box', 'descendant': 'cup'
            4 | 'ancestor': 'box', 'descendant': 'cup', 'document': 'shelf.xml'
            4 | 'ancestor': 'box', 'descendant': 'cup', 'axis': 'child'
            3 | 'ancestor': 'box', 'descendant': 'cup', 'axis': 'only-child'
            2 | 'ancestor': 'shelf', 'descendant': 'cup', 'axis': 'near', 'distance': 2
            3 | 'ancestor': 'shelf', 'descendant': 'cup', 'axis': 'near', 'distance': 3
            6 | 'ancestor': 'box', 'descendant': '*:cup'
            1 | 'ancestor': 'box', 'descendant': 'y:*', 'namespaces': {'y': 'urn:x'}
            1 | 'ancestor': '*:box', 'descendant': 'cup', 'namespaces': {'': 'urn:x'}
            1 | 'ancestor': 'box', 'descendant': 'Q{urn:x}cup/@xml:lang'
            1 | 'ancestor': '/box', 'descendant': '//cup'
            1 | 'ancestor': 'box', 'descendant': '@id', 'axis': 'child'
            1 | 'ancestor': 'cup', 'descendant': 'text()', 'axis': 'only-child'
            0 | 'ancestor': 'cup', 'descendant': 'box'
            0 | 'ancestor': 'box', 'descendant': 'Q{http://example.org/a}saucer'
            """)
    void countsThePairsThatTheRequestDescribes(long count, String fields) {
        for (JoinAlgorithm algorithm : JoinAlgorithm.values()) {
            assertThat(pairs(fields + ", 'algorithm': '" + algorithm + "'")).hasSize((int) count);
        }
    }

    @Test
    void listsPairsByDocumentThenDescendantThenAncestor() {
        assertThat(pairs("'ancestor': 'box', 'descendant': 'cup', 'limit': 3"))
                .containsExactly("a.xml 1 2", "shelf.xml 4 7", "shelf.xml 6 7");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void columnsGiveThePairsThatBlocksDo(int seed, @TempDir Path folder) {
        Random random = new Random(seed);
        List<String> sides = List.of("a", "b", "*", "*:c", "a/b", "node()", "text()", "@*");
        try (TestStore many = new TestStore(folder, Settings.parse("{\"blockSize\": 9}"), 500)) {
            for (int i = 0; i < 4; i++) {
                many.load(i + ".xml", new RandomXml(random).document(300));
            }
            many.tidy();
            for (int i = 0; i < 60; i++) {
                String fields = "'ancestor': '%s', 'descendant': '%s', 'axis': 'near', 'distance': %d, 'limit': %d%s"
                        .formatted(
                                sides.get(random.nextInt(5)),
                                sides.get(random.nextInt(sides.size())),
                                1 + random.nextInt(6),
                                random.nextInt(3) * random.nextInt(900),
                                random.nextBoolean() ? "" : ", 'document': '2.xml'");
                List<String> expected = new ArrayList<>();
                List<String> actual = new ArrayList<>();
                JsonNode onBlocks = run(many, fields + ", 'algorithm': 'stack-tree'", expected);
                JsonNode onColumns = run(many, fields, actual);
                assertThat(actual).as(fields).isEqualTo(expected);
                assertThat(onColumns.get("count")).as(fields).isEqualTo(onBlocks.get("count"));
                assertThat(onColumns.get("documentsJoined").has("columns")).isTrue();
            }
        }
    }

    @Test
    void skipsDocumentsByTheirSignatures() {
        JsonNode plan = store.read(collection -> {
            CollectionJoin join = new CollectionJoin(
                    collection, request("'ancestor': 'box', 'descendant': 'cup', 'algorithm': 'stack-tree'"));
            assertThat(join.run((document, ancestor, descendant) -> {}, () -> {}))
                    .isEqualTo(5);
            return join.plan();
        });
        assertThat(plan.get("documentsSkipped").asInt()).isEqualTo(1);
        assertThat(plan.get("documentsJoined").toString()).isEqualTo("{\"stack-tree\":2}");
    }

    @ParameterizedTest
    @EnumSource(JoinAlgorithm.class)
    void aCheckpointEndsAJoinThatIsUnderWay(JoinAlgorithm algorithm, @TempDir Path folder) {
        try (TestStore large = new TestStore(folder, Settings.DEFAULTS, 0)) {
            large.load("d", "<r>" + "<a><b/></a>".repeat(10_000) + "</r>");
            JoinRequest request =
                    request("'ancestor': 'a', 'descendant': 'b', 'limit': 0, 'algorithm': '" + algorithm + "'");
            AtomicInteger checkpoints = new AtomicInteger();
            Runnable checkpoint = () -> {
                if (checkpoints.incrementAndGet() == 3) {
                    throw ErrorCode.QUERY_CANCELLED.error("Stopped.");
                }
            };
            assertThatThrownBy(() -> large.read(collection ->
                            new CollectionJoin(collection, request).run((document, above, below) -> {}, checkpoint)))
                    .hasMessage("Stopped.");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            bad-request        | is missing      | 'ancestor': 'a'
            bad-request        | no field        | 'ancestor': 'a', 'descendant': 'b', 'limt': 1
            bad-request        | not a name      | 'ancestor': '', 'descendant': 'b'
            bad-request        | not a name      | 'ancestor': 'a/', 'descendant': 'b'
            bad-request        | not a name      | 'ancestor': 'a///b', 'descendant': 'b'
            bad-request        | not a name      | 'ancestor': 'a', 'descendant': 'b[1]'
            bad-request        | not a name      | 'ancestor': 'a', 'descendant': 'parent::b'
            XPST0081           | not bound       | 'ancestor': 'p:a', 'descendant': 'b'
            bad-request        | only-child      | 'ancestor': 'a', 'descendant': 'b', 'axis': 'parent'
            bad-request        | distance        | 'ancestor': 'a', 'descendant': 'b', 'axis': 'near'
            bad-request        | distance        | 'ancestor': 'a', 'descendant': 'b', 'distance': 2
            bad-request        | from 1          | 'ancestor': 'a', 'descendant': 'b', 'axis': 'near', 'distance': 0
            bad-request        | stack-tree      | 'ancestor': 'a', 'descendant': 'b', 'algorithm': 'hash'
            bad-request        | from 0          | 'ancestor': 'a', 'descendant': 'b', 'limit': -1
            document-not-found | absent.xml      | 'ancestor': 'a', 'descendant': 'b', 'document': 'absent.xml'
            """)
    void refusesABadRequestAndSaysWhy(String code, String cause, String fields) {
        assertThatThrownBy(() -> pairs(fields))
                .isInstanceOfSatisfying(
                        SapwoodException.class,
                        error -> assertThat(error.code()).isEqualTo(code))
                .hasMessageContaining(cause);
    }

    private static JoinRequest request(String fields) {
        return JoinRequest.parse(
                Json.parse(("{" + fields + "}").replace('\'', '"').getBytes(UTF_8)));
    }

    private static List<String> pairs(String fields) {
        List<String> pairs = new ArrayList<>();
        run(store, fields, pairs);
        return pairs;
    }

    /** Gives the plan, with the count. */
    private static JsonNode run(TestStore on, String fields, List<String> pairs) {
        return on.read(collection -> {
            Pairs.Sink sink = (document, ancestor, descendant) ->
                    pairs.add(document.name() + " " + document.id(ancestor) + " " + document.id(descendant));
            CollectionJoin join = new CollectionJoin(collection, request(fields));
            long count = join.run(sink, () -> {});
            return join.plan().put("count", count);
        });
    }
}
