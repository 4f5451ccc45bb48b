package io.sapwood.labeling.edit;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.engine.TestQueries;
import io.sapwood.engine.search.Hit;
import io.sapwood.engine.search.KeywordSearch;
import io.sapwood.engine.search.SearchRequest;
import io.sapwood.model.block.Seams;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.Operation;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.NaiveSearch;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The word index, kept by the real editor's changes, against a walk of the edited document. */
class SearchAfterEditsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    1   | 2 | 3    | "a", "b", "c"
                    2   | 3 | 2    | "a", "r"
                    4   | 1 | 1000 | "b", "c", "d"
                    3   | 0 | 1    | ''
                    6   | 2 | 1000 | ''
                    256 | 4 | 3    | ''
                    16  | 4 | 1000 | ''
                    """)
    void searchesEqualAWalkOfTheTree(int blockSize, int depth, int factor, String inline) {
        Random random = new Random(blockSize);
        String xml = new RandomXml(random).document(200);
        NaiveNode tree = NaiveNode.of(sink -> TestXml.parse(xml, sink));
        RandomEdits edits = new RandomEdits(random, tree);
        String settings =
                "{\"blockSize\": %d, \"partitionDepth\": %d, \"partitionFactor\": %d, \"inlineElements\": [%s]}"
                        .formatted(blockSize, depth, factor, inline);
        try (EditedStore store = open(settings, xml)) {
            for (int step = 0; step < 30; step++) {
                store.read(stored -> {
                    StoredDocument edited = stored;
                    for (int updates = 1 + random.nextInt(3); updates > 0; updates--) {
                        copyIds(edited, tree);
                        edited = store.editor
                                .apply(
                                        edited,
                                        store.store.settings(),
                                        EditedStore.update(edits.next().toBuilder()),
                                        EditedStore.allowance())
                                .document();
                    }
                    store.commit(stored, edited);
                    return null;
                });
                assertThat(store.<Boolean>read(document -> seamsAreCurrent(store.store.settings(), document)))
                        .as("seams at step %d", step)
                        .isTrue();
                NaiveSearch model = new NaiveSearch(store.store.settings());
                TestXml.parse(store.xml(), model);
                for (int minDepth = 0; minDepth <= 5; minDepth++) {
                    NaiveSearch.Search search = model.randomSearch(random);
                    assertThat(paths(store, search.toString(), 0))
                            .as("%s at step %d", search, step)
                            .isEqualTo(model.find(search, 0));
                    assertThat(paths(store, search.toString(), minDepth))
                            .as("%s at depth %d, step %d", search, minDepth, step)
                            .isEqualTo(model.find(search, minDepth));
                }
            }
        }
    }

    @Test
    void siblingsThatAnInsertShiftsAreFoundAtTheirNewPaths() {
        try (EditedStore store = open("{\"partitionDepth\": 1, \"partitionFactor\": 3}", "<r><t c='red'>fox</t></r>")) {
            assertThat(paths(store, "red fox", 1)).containsExactly("/r[1]/t[1]");
            store.apply(EditedStore.insert("/r", Operation.Place.FIRST, "<t>fox</t><t c='red'>fox</t>"));
            assertThat(paths(store, "red fox", 1)).containsExactly("/r[1]/t[2]", "/r[1]/t[3]");
        }
    }

    @Test
    void siblingsThatShareAPartitionAreToldApart() {
        String reds = "<t>red</t>".repeat(20);
        String foxes = "<t>fox</t>".repeat(20);
        try (EditedStore store =
                open("{\"partitionDepth\": 2, \"partitionFactor\": 100}", "<r><a>" + reds + "</a></r>")) {
            store.apply(EditedStore.insert("/r", Operation.Place.FIRST, "<b>" + foxes + "</b>"));
            assertThat(paths(store, "red fox", 0)).containsExactly("/r[1]");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 256})
    void theSnippetOfAShallowHitHasTheFirstOccurrenceAndNotTheOldest(int blockSize) {
        String xml = "<r><a><u/><t>old red</t>" + "<t>red</t><t>fox</t>".repeat(20) + "</a></r>";
        try (EditedStore store = open("{\"blockSize\": " + blockSize + ", \"partitionDepth\": 2}", xml)) {
            store.apply(EditedStore.insert("/r/a/u", Operation.Place.FIRST, "<t>new red</t>"));
            assertThat(hits(store, "red fox", 0)).extracting(Hit::snippet).containsExactly("new red … fox");
        }
    }

    @Test
    void updatesFindWordsWithoutAnIndexAndInWhatIsNotStoredYet() {
        String settings = "{\"language\": \"en\", \"inlineElements\": [\"i\"]}";
        try (EditedStore store =
                new EditedStore(folder, settings, "<r>" + "<t>walks</t>".repeat(20) + "<t>run<i>s</i></t></r>")) {
            store.apply(
                    EditedStore.insert("/r", Operation.Place.LAST, "<t>it runs</t>"),
                    EditedStore.op(Operation.Kind.SET, "//t[sapwood:contains(., 'running')]")
                            .setValue("ran"));
            store.run("delete nodes //t[sapwood:contains(., 'walking')]");

            assertThat(store.xml()).contains("<r><t>ran</t><t>ran</t></r>");
        }
    }

    @Test
    void anUpdateScoresAsAQueryDoes() {
        String scores = "//t ! sapwood:score(., 'runn* OR unusual')";
        try (EditedStore store = open(
                        "{\"language\": \"en\", \"inlineElements\": [\"i\"]}",
                        "<r><t a='runner'>running</t><t>un<i>us</i>ual</t></r>");
                TestQueries queries = new TestQueries(store.store)) {
            assertThat(store.values(scores))
                    .doesNotContain("0")
                    .isEqualTo(queries.text(scores).lines().toList());
        }
    }

    private EditedStore open(String settings, String xml) {
        return new EditedStore(folder, settings, xml, new WordIndexer(Settings.parse(settings)));
    }

    /** Random edits name their targets by the ids in the naive tree. */
    private static void copyIds(StoredDocument document, NaiveNode tree) {
        long position = 0;
        for (NaiveNode node : tree.descendants()) {
            while (document.kind(position) == NodeKind.NAMESPACE) {
                position = document.next(position);
            }
            node.id = document.id(position);
            position = document.next(position);
        }
    }

    private static boolean seamsAreCurrent(Settings settings, StoredDocument document) {
        return IntStream.range(0, document.blockCount())
                .allMatch(
                        ordinal -> Seams.of(settings, at -> document.block(at).block(), document.blockCount(), ordinal)
                                .equals(document.block(ordinal).block().seam()));
    }

    private static List<String> paths(EditedStore store, String words, int minDepth) {
        return hits(store, words, minDepth).stream().map(Hit::path).toList();
    }

    private static List<Hit> hits(EditedStore store, String words, int minDepth) {
        SearchRequest request = SearchRequest.of(words).withMinDepth(minDepth).withOrder(SearchRequest.Order.DOCUMENT);
        return store.store.read(collection -> new KeywordSearch(collection, store.store.settings())
                .search(request, () -> {})
                .page(0, Integer.MAX_VALUE));
    }
}
