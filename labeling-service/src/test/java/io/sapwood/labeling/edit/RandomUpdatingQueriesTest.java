package io.sapwood.labeling.edit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded pending update lists, on a stored document and on a copy of it, against a naive tree. */
class RandomUpdatingQueriesTest {
    private static final int QUERIES = 40 * Integer.getInteger("sapwood.test.rounds", 1);

    @ParameterizedTest
    @CsvSource({"1,1,true,0,1", "2,4,false,1,2", "3,9,true,0,4", "4,24,true,2,64", "5,256,true,2,64", "6,256,false,0,2"
    })
    void documentsAndIndexesAgreeWithANaiveTree(
            long seed, int blockSize, boolean pack, int sparseLevels, int bucketSize, @TempDir Path folder) {
        Random random = new Random(seed);
        String settings = "{\"blockSize\":%d,\"packSiblings\":%b,\"sparseLevels\":%d,\"bucketSize\":%d}"
                .formatted(blockSize, pack, sparseLevels, bucketSize);
        Set<String> outcomes = new HashSet<>();
        try (EditedStore store = new EditedStore(folder, settings, "<r/>", new WordIndexer(Settings.parse(settings)))) {
            for (int round = 0; round < QUERIES; round++) {
                if (store.ids("/*//node()").size() / 50 % 12 == 0) {
                    store.store.load(EditedStore.NAME, "<r>" + "<s/>".repeat(3) + element(random) + "</r>");
                }
                if (random.nextInt(3) == 0) {
                    store.store.tidy();
                }
                String xml = store.xml();
                NaiveNode naive = parse(xml);
                NaiveUpdates updates =
                        new NaiveUpdates(random, naive, 1 + random.nextInt(random.nextBoolean() ? 6 : 90));
                String error = updates.apply();
                outcomes.add(String.valueOf(error));
                try {
                    check(store, updates.query(), error, error == null ? naive : parse(xml), blockSize);
                } catch (AssertionError | RuntimeException e) {
                    throw new AssertionError("Seed " + seed + " failed on " + xml + "\nwith " + updates.query(), e);
                }
            }
        }
        assertThat(outcomes).contains("null").hasSizeGreaterThan(1);
    }

    private static void check(EditedStore store, String updates, String error, NaiveNode expected, int blockSize) {
        String onCopy = "copy $d := . modify " + updates + " return $d";
        String onStored = "let $d := . return " + updates;
        if (error == null) {
            assertThat(describe(parse(store.values(onCopy).get(0)))).isEqualTo(describe(expected));
            store.run(onStored);
        } else {
            for (String query : List.of(onCopy, onStored)) {
                assertThatThrownBy(() -> store.run(query))
                        .isInstanceOfSatisfying(
                                SapwoodException.class,
                                thrown -> assertThat(thrown.code()).isEqualTo(error));
            }
        }
        assertThat(describe(parse(store.xml()))).isEqualTo(describe(expected));
        assertThat(store.store.faults()).isEmpty();
        store.read(document -> {
            EditScriptsTest.checkBlocks(document, blockSize);
            EditScriptsTest.checkIndexes(document);
            return document;
        });
    }

    private static String element(Random random) {
        return new RandomXml(random).document(250).replaceAll("<\\?xml .*?\\?>|<!DOCTYPE.*?>", "");
    }

    private static NaiveNode parse(String xml) {
        return NaiveNode.of(sink -> TestXml.parse(xml, sink));
    }

    /** The order of attributes is left open by the standard. */
    private static List<String> describe(NaiveNode document) {
        document.descendants().forEach(node -> node.attributes.sort(Comparator.comparing(NaiveNode::toString)));
        return document.descendants().stream().map(NaiveNode::toString).toList();
    }
}
