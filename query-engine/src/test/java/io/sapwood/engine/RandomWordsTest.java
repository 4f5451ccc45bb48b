package io.sapwood.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.RandomXml;
import io.sapwood.store.TestStore;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The word index against reading the nodes, and both against the definitions of {@code fuzzy} and {@code near}. */
class RandomWordsTest {
    private static final int ROUNDS = 24 * Integer.getInteger("sapwood.test.rounds", 1);
    private static final List<String> WORDS = List.of(
            "run",
            "runs",
            "running",
            "runner",
            "ran",
            "fox",
            "foxes",
            "fox's",
            "fax",
            "organ",
            "organization",
            "l'eau",
            "eau",
            "é水",
            "水",
            "2");

    /** SEARCH stands for the arguments after the first, and {@code $d} for the documents. */
    private static final List<String> SHAPES = List.of(
            "$d/descendant-or-self::node()[sapwood:contains(., SEARCH)]",
            "$d//@*[sapwood:contains(., SEARCH)]",
            "$d//*[@x or b][sapwood:contains(*, SEARCH)]",
            "$d//*[not(sapwood:contains(.., SEARCH)) or sapwood:contains(@*, SEARCH)]",
            "for $e in $d//* where sapwood:contains(($e/a, $e/text(), $e/following-sibling::*[1]), SEARCH) return $e",
            "($d//c)[last()][sapwood:contains(., SEARCH)]");

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1 | {"blockSize": 7}
            2 | {"blockSize": 64, "language": "en", "partitionDepth": 2, "partitionFactor": 3}
            3 | {"blockSize": 3, "inlineElements": ["a", "b"]}
            4 | {"blockSize": 16, "language": "en", "inlineElements": ["r", "b", "c"]}
            """)
    void theIndexAgreesWithReadingStoredAndConstructedNodes(int seed, String json) {
        Random random = new Random(seed);
        Settings settings = Settings.parse(json);
        String whole = "[not(local-name() = ('', '" + String.join("', '", settings.inlineElements()) + "'))]";
        try (TestStore store = new TestStore(folder, settings, 200, new WordIndexer(settings));
                TestQueries queries = new TestQueries(store)) {
            for (String name : List.of("a", "b", "c", "a")) {
                store.load(name, document(random, name.equals("c") ? 6 : 150));
            }
            store.tidy();
            int found = 0;
            for (int round = 0; round < ROUNDS; round++) {
                String options = pick(
                        random,
                        List.of("", "", "'fuzzy': 1", "'fuzzy': 2", "'near': 1", "'near': 4", "'near': 2, 'fuzzy': 1"));
                String wanted = clauses(random);
                String search = "'" + wanted + (random.nextInt(4) == 0 ? " -" + phrase(random) : "") + "', map {"
                        + options + "}";
                String nodes = "return (" + SHAPES.get(round % SHAPES.size()).replace("SEARCH", search)
                        + ") ! (path(), sapwood:score(., " + search + "))";
                ObjectNode request = TestQueries.request("let $d := collection() " + nodes)
                        .put("document", round % 5 == 0 ? "b" : null);
                String indexed = queries.text(request);

                assertThat(queries.json(request.deepCopy().put("explain", true))
                                .at("/plan/detail")
                                .asText())
                        .isEqualTo("on columns");
                assertThat(queries.text(request.deepCopy().put("indexes", false)))
                        .as(nodes)
                        .isEqualTo(indexed);
                assertThat(queries.text(request.put("query", "let $d := collection() ! document {node()} " + nodes)))
                        .as(nodes)
                        .isEqualTo(indexed);

                String plain = "'" + wanted + "', map {" + options + "}";
                assertThat(queries.text("sapwood:search(" + plain + ")/ancestor-or-self::*" + whole + " ! path()"))
                        .as(plain)
                        .isEqualTo(queries.text(
                                TestQueries.request("//*" + whole + "[sapwood:contains(., " + plain + ")] ! path()")
                                        .put("indexes", false)));
                found += indexed.isEmpty() ? 0 : 1;
            }
            assertThat(found).isGreaterThan(ROUNDS / 4);
        }
    }

    @Test
    void fuzzyAndNearFindWhatTheirDefinitionsSay() {
        Random random = new Random(5);
        Supplier<String> word = () -> Stream.generate(() -> pick(random, List.of("a", "b", "c", "ж")))
                .limit(3 + random.nextInt(4))
                .collect(Collectors.joining());
        List<List<String>> texts = Stream.generate(
                        () -> Stream.generate(word).limit(12).toList())
                .limit(80)
                .toList();
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS, new WordIndexer(Settings.DEFAULTS));
                TestQueries queries = new TestQueries(store)) {
            store.load(
                    "d",
                    texts.stream()
                            .map(text -> "<t>" + String.join(" ", text) + "</t>")
                            .collect(Collectors.joining("", "<r>", "</r>")));
            for (int round = 0; round < ROUNDS; round++) {
                List<String> words =
                        Stream.generate(word).limit(1 + random.nextInt(3)).toList();
                int fuzzy = 1 + random.nextInt(2);
                int near = 1 + random.nextInt(6);
                String search = "'%s', map {'fuzzy': %d, 'near': %d}".formatted(String.join(" ", words), fuzzy, near);
                List<String> expected = texts.stream()
                        .filter(text -> IntStream.range(0, text.size())
                                .mapToObj(first -> text.subList(first, Math.min(first + near + 1, text.size())))
                                .anyMatch(window -> words.stream()
                                        .allMatch(wanted ->
                                                window.stream().anyMatch(other -> isWithin(wanted, other, fuzzy)))))
                        .map(text -> String.join(" ", text))
                        .toList();

                assertThat(queries.text("//t[sapwood:contains(., " + search + ")]/string()")
                                .lines())
                        .as(search)
                        .isEqualTo(expected);
            }
        }
    }

    /** An edit adds, drops or changes a character, or swaps two neighbours. */
    private static boolean isWithin(String one, String other, int edits) {
        if (edits < 0 || one.isEmpty() || other.isEmpty()) {
            return one.length() + other.length() <= edits;
        }
        boolean swapped = one.length() > 1
                && other.length() > 1
                && one.charAt(0) == other.charAt(1)
                && one.charAt(1) == other.charAt(0);
        return isWithin(one.substring(1), other.substring(1), edits - (one.charAt(0) == other.charAt(0) ? 0 : 1))
                || isWithin(one.substring(1), other, edits - 1)
                || isWithin(one, other.substring(1), edits - 1)
                || (swapped && isWithin(one.substring(2), other.substring(2), edits - 1));
    }

    private static String document(Random random, int nodes) {
        return Pattern.compile("otter|red fox|heron|3\\.5|-4|1e2")
                .matcher(new RandomXml(random).document(nodes))
                .replaceAll(value -> (words(random, 1 + random.nextInt(6)) + (random.nextBoolean() ? " " : ""))
                        .replace("'", "&apos;"));
    }

    private static String clauses(Random random) {
        return Stream.generate(() -> phrase(random) + (random.nextInt(4) == 0 ? " OR " + phrase(random) : ""))
                .limit(1 + random.nextInt(3))
                .collect(Collectors.joining(" "));
    }

    private static String phrase(Random random) {
        String words = words(random, random.nextInt(5) == 0 ? 2 : 1);
        String cut = random.nextInt(4) == 0
                ? words.substring(0, 1 + random.nextInt(words.length())).strip() + "*"
                : words;
        return '"' + cut.replace("'", "''") + '"';
    }

    private static String words(Random random, int count) {
        return Stream.generate(() -> pick(random, WORDS)).limit(count).collect(Collectors.joining(" "));
    }

    private static String pick(Random random, List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
