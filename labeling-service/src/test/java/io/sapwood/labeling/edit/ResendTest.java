package io.sapwood.labeling.edit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.sapwood.labeling.resend.Comparer;
import io.sapwood.labeling.resend.Resend;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.node.RandomVersions;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.store.Snapshot;
import io.sapwood.store.TestStore;
import io.sapwood.store.word.WordIndexer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A re-sent document against the same document loaded anew. */
class ResendTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"1, 3", "3, 1", "8, 40", "256, 100000"})
    void theStoredDocumentBecomesTheOneThatWasSent(int blockSize, int batchBytes) {
        Random random = new Random(Long.getLong("seed", 0) + blockSize);
        RandomVersions versions = new RandomVersions(random);
        String settings = "{\"blockSize\": " + blockSize + ", \"inlineElements\": [\"a\"]}";
        int rounds = Integer.getInteger("rounds", 120);
        int differences = 0;
        try (EditedStore store = new EditedStore(folder, settings, "<r/>", new WordIndexer(Settings.parse(settings)))) {
            String xml = "";
            for (int round = 0; round < rounds; round++) {
                xml = round % 10 == 0
                        ? new RandomXml(random).document(150)
                        : versions.after(xml, 1 + random.nextInt(6));
                List<Long> before = allIds(store);
                if (resend(store, xml, batchBytes).isPresent()) {
                    differences++;
                    List<Long> ids = allIds(store);
                    assertThat(ids.stream().filter(before::contains))
                            .as("no node changes places")
                            .containsExactlyElementsOf(
                                    before.stream().filter(ids::contains).toList());
                    assertThat(store.xml()).as("round %d", round).isEqualTo(canonical(store, xml));
                    assertThat(resend(store, xml, batchBytes).orElseThrow().effects())
                            .isEmpty();
                } else {
                    store.store.load(EditedStore.NAME, xml);
                }
            }
            assertThat(store.store.faults()).isEmpty();
        }
        assertThat(differences).isGreaterThan(rounds * 9 / 10);
    }

    static Stream<Arguments> changes() {
        IntFunction<String> keyed = i -> "\n <e id='" + i + "'><v>" + i % 7 + "</v></e>";
        IntFunction<String> plain = i -> "<e><k>" + i + "</k><l>" + 3 * i + "</l><v>1</v></e>";
        IntFunction<String> equal = i -> "<e>same</e>";
        IntFunction<String> binary = i -> "<e>" + (Integer.bitCount(i * 0x9E3779B1) & 1) + "</e>";
        return Stream.of(
                arguments(run(keyed, 0, 3000), run(keyed, 0, 1000) + run(keyed, 1300, 3000), "DELETE 600"),
                arguments(
                        run(keyed, 0, 3000),
                        run(keyed, 0, 9) + run(keyed, 5000, 5300) + run(keyed, 9, 3000),
                        "INSERT 1"),
                arguments(run(plain, 0, 3000), run(plain, 100, 3000) + run(plain, 0, 100), "DELETE 100, INSERT 1"),
                arguments(run(keyed, 0, 500), run(keyed, 1, 500).replace("</v>", "0</v>"), "SET 499, DELETE 2"),
                arguments(
                        run(plain, 0, 500),
                        (run(plain, 0, 200) + run(plain, 201, 500)).replace("<v>1", "<v>2"),
                        "SET 499, DELETE 1"),
                arguments(run(equal, 0, 5000), run(equal, 0, 2000) + "<f/>" + run(equal, 0, 3000), "INSERT 1"),
                arguments(run(equal, 0, 5000), run(equal, 0, 2000) + "<e>odd</e>" + run(equal, 0, 2999), "SET 1"),
                arguments(run(binary, 0, 5000), run(binary, 0, 700) + run(binary, 701, 5000), "DELETE 1"),
                arguments("<e a='1' c='3'>t</e>", "<e xmlns:p='urn:p' a='1' p:b='2' c='3'>t</e>", "SET_ATTRIBUTE 1"),
                arguments("\n <a>1</a>\n <b/>\n", "\n <a>2</a>\n", "SET 1, DELETE 2"),
                arguments("<a><b>t</b></a>", "\n <a>\n  <b>t</b>\n </a>\n", "INSERT 2, INSERT 2"));
    }

    @ParameterizedTest(name = "{index}: {2}")
    @MethodSource("changes")
    void onlyWhatDiffersIsTouched(String before, String after, String effects) {
        try (EditedStore store = new EditedStore(folder, "{}", "<r>" + before + "</r>")) {
            assertThat(resend(store, "<r>" + after + "</r>", 4_096)
                            .orElseThrow()
                            .effects())
                    .map(effect -> effect.getKind() + " " + effect.getMatched())
                    .containsExactly(effects.split(", "));
            assertThat(store.xml()).isEqualTo(canonical(store, "<r>" + after + "</r>"));
        }
    }

    @Test
    void nodesThatStayKeepTheirIds() {
        try (EditedStore store = new EditedStore(folder, "{}", "<r><a x='1' z='3'>one</a><b>two</b></r>")) {
            String kept = "/r | //a | //@x | //@z | //b | //b/text()";
            List<Long> ids = store.ids(kept);
            resend(store, "<!--new--><r xmlns:p='urn:p'><c/><a x='0' y='2' z='3'/><b>2</b></r>", 4_096)
                    .orElseThrow();
            assertThat(store.ids(kept)).isEqualTo(ids);
        }
    }

    @Test
    void aDifferenceBelowAnyDepthIsFound() {
        UnaryOperator<String> deep = text -> "<e>".repeat(3_000) + text + "</e>".repeat(3_000);
        try (EditedStore store = new EditedStore(folder, "{}", deep.apply("old"))) {
            assertThat(resend(store, deep.apply("old"), 4_096).orElseThrow().effects())
                    .isEmpty();
            resend(store, deep.apply("new"), 4_096).orElseThrow();
            assertThat(store.xml()).contains("<e>new</e>");
        }
    }

    @Test
    void aDocumentThatMostlyDiffersIsLoadedAnew() {
        try (EditedStore store =
                new EditedStore(folder, "{}", "<r>" + run(i -> "<e>" + i + "</e>", 0, 9_000) + "</r>")) {
            assertThat(resend(store, "<r>" + run(i -> "<f>" + i + "</f>", 0, 9_000) + "</r>", 4_096))
                    .isEmpty();
            assertThat(resend(store, "<other/>", 4_096)).isEmpty();
        }
    }

    private static String run(IntFunction<String> sibling, int from, int to) {
        return IntStream.range(from, to).mapToObj(sibling).collect(Collectors.joining());
    }

    private static List<Long> allIds(EditedStore store) {
        return store.read(document -> LongStream.iterate(0, at -> at < document.end(), document::next)
                .mapToObj(document::id)
                .toList());
    }

    private static String canonical(EditedStore store, String xml) {
        store.store.load("anew", xml);
        return store.store.read(collection -> EditedStore.xml(collection.open("anew")));
    }

    /** Commits the difference, if one is found. */
    private Optional<Edited> resend(EditedStore store, String xml, int batchBytes) {
        try (Comparer comparer = new Comparer(store.editor, 200 << 20);
                Resend resend = new Resend(comparer, store.store.settings(), folder);
                Snapshot snapshot = store.store.store().snapshot()) {
            NodeBatchWriter writer = new NodeBatchWriter(batchBytes, batch -> resend.add(batch, false));
            TestXml.parse(xml, writer);
            resend.add(writer.finish(), true);
            resend.compareWith(snapshot.collection(TestStore.COLLECTION).open(EditedStore.NAME), snapshot, true);
            resend.difference()
                    .ifPresent(
                            found -> store.commit(found.before(), found.after().document()));
            return resend.difference().map(Resend.Difference::after);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
