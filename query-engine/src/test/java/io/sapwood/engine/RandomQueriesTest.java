package io.sapwood.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.RandomXml;
import io.sapwood.store.TestStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class RandomQueriesTest {
    private static final int QUERIES = 200;

    /** Each round has seeds of its own, for both documents and queries. Without rows for segments, queries run on blocks. */
    static Stream<Arguments> blockSizesAndSeeds() {
        return IntStream.range(0, Integer.getInteger("sapwood.test.rounds", 1))
                .boxed()
                .flatMap(round -> Stream.of(
                        Arguments.of(2, 700, 1_000L * round + 2),
                        Arguments.of(7, 0, 1_000L * round + 7),
                        Arguments.of(256, 2_000, 1_000L * round + 256)));
    }

    @ParameterizedTest
    @MethodSource("blockSizesAndSeeds")
    void everyWayOfEvaluatingAgrees(int blockSize, int segmentRows, long seed, @TempDir Path folder) {
        Random random = new Random(seed);
        SortedMap<String, String> documents = new TreeMap<>();
        for (int i = 0; i < 5; i++) {
            documents.put("random" + i + ".xml", new RandomXml(random).document(i < 2 ? 500 : 25));
        }
        documents.put("records.xml", records(random, blockSize < 256 ? 120 : 400));
        for (int i = 0; i < 3; i++) {
            documents.put("shop" + i + ".xml", RandomShop.document(random, 20 + 30 * i));
        }
        try (TestStore store =
                        new TestStore(folder, Settings.parse("{\"blockSize\": " + blockSize + "}"), segmentRows);
                TestQueries queries = new TestQueries(store)) {
            // A replaced document leaves postings behind, and serials then differ from name order.
            store.load("random1.xml", documents.get("records.xml"));
            List<String> names = new ArrayList<>(documents.keySet());
            Collections.shuffle(names, random);
            names.forEach(name -> store.load(name, documents.get(name)));

            Agreement agreement = new Agreement(queries, documents);
            agreement.check(seed, QUERIES);
            store.read(collection -> {
                agreement.checkTargets(collection.open("random0.xml"), seed, 50);
                return collection;
            });

            assertThat(agreement.answered()).isGreaterThan(QUERIES / 3);
            assertThat(agreement.operatorsUsed())
                    .contains(
                            "path-index", "filter", "value-index", "slice", "group", "sort", "aggregate", "construct");
            assertThat(agreement.declined()).hasSizeLessThan(QUERIES / 20);
        }
    }

    /** Regular data, in which some paths hold only numbers, and others nearly so. */
    static String records(Random random, int count) {
        StringBuilder xml = new StringBuilder("<r>");
        for (int i = 0; i < count; i++) {
            xml.append("<a x='%d' y='%s'><b>%d.5</b><c>%s</c>%s</a>"
                    .formatted(
                            i,
                            i == count / 2 ? "none" : random.nextInt(50),
                            random.nextInt(200) - 20,
                            switch (random.nextInt(40)) {
                                case 0 -> "1<!--split-->2";
                                case 1 -> "<d>1</d>2";
                                default -> random.nextInt(30);
                            },
                            random.nextInt(10) == 0 ? "<d> 7 </d><d>" + (i == 30 ? "" : i) + "</d>" : ""));
        }
        return xml.append("</r>").toString();
    }
}
