package io.sapwood.engine.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.store.word.NaiveSearch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RandomSearchTest {
    @TempDir
    Path folder;

    @Test
    void searchesEqualAWalkOfTheTreeForEveryPartitioningAndDepth() {
        Random random = new Random(1);
        for (int depth = 0; depth <= 3; depth++) {
            for (int factor : List.of(1, 2, 3, 1_000)) {
                compare(
                        random,
                        Settings.parse("{\"blockSize\": 6, \"partitionDepth\": %d, \"partitionFactor\": %d}"
                                .formatted(depth, factor)));
            }
        }
    }

    @Test
    void searchesEqualAWalkOfTheTreeWithAnyBlocksAndInlineElements() {
        Random random = new Random(2);
        for (int round = 0; round < 14; round++) {
            compare(random, NaiveSearch.randomSettings(random));
        }
    }

    /** Hits at every depth of the descent: few children an element, and words that are often too rare to meet. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    4   | 2 | 1000 | ''
                    7   | 3 | 4    | ''
                    30  | 4 | 5    | ''
                    256 | 5 | 64   | ''
                    1   | 3 | 1000 | "b"
                    12  | 5 | 6    | "a", "b"
                    """)
    void partitionsChangeNoHitScoreOrSnippet(int blockSize, int depth, int factor, String inline) {
        Random random = new Random(blockSize);
        String json = "{\"blockSize\": %d, \"partitionDepth\": %d, \"partitionFactor\": %d, \"inlineElements\": [%s]}";
        Settings settings = Settings.parse(json.formatted(blockSize, depth, factor, inline));
        try (SearchStore partitioned = new SearchStore(folder.resolve("partitioned"), settings);
                SearchStore plain = new SearchStore(
                        folder.resolve("plain"), Settings.parse(json.formatted(blockSize, 0, 1, inline)))) {
            String xml = "<!--top--><r>" + sections(random, 5) + "</r>";
            partitioned.load("d", xml);
            plain.load("d", xml);
            NaiveSearch model = new NaiveSearch(settings);
            TestXml.parse(xml, model);
            for (int round = 0; round < 100; round++) {
                NaiveSearch.Search search = model.randomSearch(random);
                int minDepth = random.nextBoolean() ? 0 : random.nextInt(5);
                SearchRequest request = SearchRequest.of(search.toString()).withMinDepth(minDepth);
                assertEquals(model.find(search, minDepth), partitioned.paths(request), request::toString);
                assertEquals(plain.hits(request), partitioned.hits(request), request::toString);
            }
        }
    }

    @Test
    void aMutatedSearchIsAnsweredOrRefusedClearly() {
        List<String> pieces = List.of(
                "\"", "*", "-", " ", " OR ", "OR", "\n", "\0", "\uD800", "𠮷", "水", "을", "\u0301", "\u00A0", "'", "’",
                "ﾞ", "\u00AD", "fox");
        for (String language : List.of("", "en", "fr", "ko", "tr")) {
            Random random = new Random(3);
            int refused = 0;
            try (SearchStore store = new SearchStore(
                    folder.resolve("store-" + language),
                    Settings.parse(language.isEmpty() ? "{}" : "{\"language\": \"" + language + "\"}"))) {
                store.load("a.xml", "<r><a>the red fox's den</a><b>l'eau 책을 水 otter</b></r>");
                for (int round = 0; round < 1_000; round++) {
                    StringBuilder words = new StringBuilder(round % 2 == 0 ? "\"red fox\" ott* OR 책 -heron" : "");
                    for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
                        int at = random.nextInt(words.length() + 1);
                        words.replace(at, at + random.nextInt(3), pieces.get(random.nextInt(pieces.size())));
                    }
                    try {
                        store.hits(SearchRequest.of(words.toString()))
                                .forEach(hit -> assertMatchesLieInSnippet(hit, words));
                    } catch (SapwoodException e) {
                        assertEquals(ErrorCode.BAD_SEARCH.code(), e.code(), words::toString);
                        assertTrue(e.column() <= words.length(), words::toString);
                        refused++;
                    }
                }
            }
            assertTrue(refused > 100 && refused < 900, "refused " + refused);
        }
    }

    private static String sections(Random random, int levels) {
        StringBuilder xml = new StringBuilder();
        for (int child = levels == 0 ? 0 : 2 + random.nextInt(4); child > 0; child--) {
            String name = RandomXml.NAMES.get(random.nextInt(RandomXml.NAMES.size()));
            xml.append(random.nextInt(4) == 0 ? words(random) : "")
                    .append('<')
                    .append(name)
                    .append(random.nextInt(5) == 0 ? " x='" + words(random) + "'>" : ">")
                    .append(sections(random, levels - 1))
                    .append("</")
                    .append(name)
                    .append('>');
        }
        return xml + (levels == 0 || random.nextInt(4) == 0 ? words(random) : "");
    }

    /** One or two words, of which some are far commoner than others. */
    private static String words(Random random) {
        String word = "w" + (int) Math.pow(200, random.nextDouble());
        return random.nextInt(3) == 0 ? word + " w" + random.nextInt(4) + " " : word;
    }

    private void compare(Random random, Settings settings) {
        try (SearchStore store = new SearchStore(folder.resolve("store" + random.nextLong()), settings)) {
            List<NaiveSearch> models = new ArrayList<>();
            for (int document = 0; document < 3; document++) {
                String xml = new RandomXml(random).document(document == 0 ? 250 : 30);
                store.load("d" + document, xml);
                models.add(new NaiveSearch(settings));
                TestXml.parse(xml, models.get(document));
            }
            for (int round = 0; round < 12; round++) {
                NaiveSearch.Search search = models.get(round % models.size()).randomSearch(random);
                for (int minDepth = 0; minDepth <= 4; minDepth++) {
                    List<String> expected = new ArrayList<>();
                    for (int document = 0; document < models.size(); document++) {
                        for (String path : models.get(document).find(search, minDepth)) {
                            expected.add("d" + document + path);
                        }
                    }
                    assertHits(
                            expected, store, SearchRequest.of(search.toString()).withMinDepth(minDepth), settings);
                }
            }
        }
    }

    private static void assertHits(List<String> expected, SearchStore store, SearchRequest request, Settings settings) {
        List<Hit> hits = store.hits(request.withOrder(SearchRequest.Order.DOCUMENT));
        assertEquals(
                expected, hits.stream().map(hit -> hit.document() + hit.path()).toList(), request + " " + settings);
        hits.forEach(hit -> assertMatchesLieInSnippet(hit, request.words()));
        assertEquals(
                hits.stream()
                        .sorted(Comparator.comparingDouble(hit -> -hit.score()))
                        .skip(2)
                        .limit(5)
                        .toList(),
                store.search(request, result -> result.page(2, 5)));
    }

    private static void assertMatchesLieInSnippet(Hit hit, CharSequence words) {
        assertFalse(hit.matches().isEmpty(), () -> words + " gave " + hit);
        int end = 0;
        for (Hit.Span match : hit.matches()) {
            assertTrue(
                    end <= match.start()
                            && match.start() < match.end()
                            && match.end() <= hit.snippet().length(),
                    () -> words + " gave " + hit);
            end = match.end();
        }
    }
}
