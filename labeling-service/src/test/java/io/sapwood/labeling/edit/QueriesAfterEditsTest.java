package io.sapwood.labeling.edit;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.engine.Agreement;
import io.sapwood.engine.TestQueries;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.Update;
import io.sapwood.store.column.Columns;
import io.sapwood.store.tree.StoredDocument;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class QueriesAfterEditsTest {
    private static final int ROUNDS = 6;
    private static final int EDITS_A_ROUND = 25;

    @ParameterizedTest
    @ValueSource(ints = {3, 16, 256})
    void indexesStayTrueToTheEditedDocument(int blockSize, @TempDir Path folder) {
        Random random = new Random(blockSize);
        check(new RandomXml(random).document(700), blockSize, random, folder);
    }

    /** {@code -Ddocuments=FOLDER} adds the files of a folder, which must be UTF-8 and need no DTD. */
    static Stream<Path> realDocuments() {
        return Stream.concat(
                Stream.of(Path.of(
                        "..", "standalone", "src", "main", "resources", "io", "sapwood", "standalone", "nursery.xml")),
                Stream.ofNullable(System.getProperty("documents"))
                        .flatMap(folder -> Stream.of(new File(folder).listFiles()))
                        .map(File::toPath));
    }

    @ParameterizedTest
    @MethodSource("realDocuments")
    void soTheyDoToARealOne(Path file, @TempDir Path folder) throws IOException {
        check(Files.readString(file), 32, new Random(1), folder);
    }

    private static void check(String xml, int blockSize, Random random, Path folder) {
        NaiveNode naive = NaiveNode.of(sink -> TestXml.parse(xml, sink));
        RandomEdits edits = new RandomEdits(random, naive);
        try (EditedStore store = new EditedStore(folder, "{\"blockSize\": " + blockSize + "}", xml);
                TestQueries queries = new TestQueries(store.store)) {
            new Agreement(queries, new TreeMap<>(Map.of(EditedStore.NAME, xml))).check(blockSize, 50);
            boolean masked = false;
            for (int round = 0; round < ROUNDS; round++) {
                long seed = random.nextLong();
                Agreement agreement = store.read(stored -> {
                    StoredDocument edited = stored;
                    for (int i = 0; i < EDITS_A_ROUND; i++) {
                        copyIds(edited, naive);
                        Update update =
                                Update.newBuilder().addOperations(edits.next()).build();
                        edited = store.editor
                                .apply(edited, store.store.settings(), update, EditedStore.allowance())
                                .document();
                    }
                    Agreement after =
                            new Agreement(queries, new TreeMap<>(Map.of(EditedStore.NAME, EditedStore.xml(edited))));
                    // The postings know nothing of these edits yet.
                    after.checkTargets(edited, seed, 25);
                    store.commit(stored, edited);
                    return after;
                });
                // Edited blocks are masked at first. Every other round, the segments are written anew.
                if (round % 2 == 1) {
                    store.store.tidy();
                }
                masked |= store.store.columns(Columns::rowsInMemory) > 0;
                assertThat(store.store.faults()).isEmpty();
                agreement.check(seed, 25);
            }
            assertThat(masked).isTrue();
        }
    }

    /** The edits name their targets by id. */
    static void copyIds(StoredDocument document, NaiveNode naive) {
        Iterator<NaiveNode> nodes = naive.descendants().iterator();
        for (long position = 0; position < document.end(); position = document.next(position)) {
            if (document.kind(position) != NodeKind.NAMESPACE) {
                nodes.next().id = document.id(position);
            }
        }
    }
}
