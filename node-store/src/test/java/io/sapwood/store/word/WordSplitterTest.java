package io.sapwood.store.word;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WordSplitterTest {
    private final WordSplitter splitter = new WordSplitter("");

    @Test
    void everyShortAsciiTextSplitsAsLuceneSplitsIt() {
        String classes = "lS7_:.',; -\"";
        for (int code = 0; code < (int) Math.pow(classes.length(), 4); code++) {
            StringBuilder text = new StringBuilder();
            for (int rest = code; text.length() < 4; rest /= classes.length()) {
                text.append(classes.charAt(rest % classes.length()));
            }
            assertSameAsLucene(text.toString());
        }
    }

    @Test
    void randomAsciiTextSplitsAsLuceneSplitsIt() {
        Random random = new Random(5);
        for (int round = 0; round < 5_000; round++) {
            StringBuilder text = new StringBuilder();
            for (int pieces = random.nextInt(30); pieces > 0; pieces--) {
                String next = String.valueOf(
                        random.nextBoolean() ? (char) random.nextInt(128) : "aB3_.'ds".charAt(random.nextInt(8)));
                text.append(next.repeat(random.nextInt(40) == 0 ? 120 + random.nextInt(150) : 1));
            }
            assertSameAsLucene(text.toString());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "Crème BRÛLÉE, creme brulee",
        "Cre\u0300me, creme",
        "Straße Øre, strasse ore",
        "ΟΔΌΣ, οδος",
        "Ёлка, елка",
        "ＸＭＬ ﬁle, xml file",
        "ﾃﾞｰﾀ, データ",
        "hy\u00ADphen, hyphen",
        "l’eau, l'eau",
        "\u1112\u1161\u11AB글, 한글"
    })
    void spellingsFoldToOne(String written, String typed) {
        assertEquals(terms(splitter.split(typed)), terms(splitter.split(written)));
    }

    @Test
    void unspacedScriptsAreSplitIntoCharacters() {
        assertEquals(
                List.of("xml:0-3", "문:3-4", "서:4-5", " 東:6-7", "京:7-8", " 𠮷:9-11", "2:11-12"),
                describe(splitter.split("XML문서 東京、𠮷2")));
    }

    @Test
    void theDefaultKeepsEndingsAndCommonWords() {
        assertEquals(List.of("the", "foxes", "of", "it"), terms(splitter.split("The foxes of IT")));
    }

    @ParameterizedTest
    @CsvSource({
        "da, husene, huset",
        "de, Häuser, Haus",
        "en, running, runs",
        "es, canciones, canción",
        "fi, taloissa, talo",
        "fr, l'arbre, arbres",
        "hu, házak, ház",
        "it, dell'albero, alberi",
        "ko, 도서관에서, 도서관",
        "nl, boeken, boek",
        "no, bilene, bil",
        "pt, livros, livro",
        "ro, copacii, copac",
        "ru, книгами, книга",
        "sv, bilarna, bil",
        "tr, KİTAPLARI, kitap"
    })
    void aLanguageJoinsTheFormsOfAWord(String language, String one, String other) {
        WordSplitter stemming = new WordSplitter(language);
        assertEquals(terms(stemming.split(one)), terms(stemming.split(other)));
        assertNotEquals(terms(splitter.split(one)), terms(splitter.split(other)));
    }

    private void assertSameAsLucene(String text) {
        assertEquals(describe(splitter.analyse(text)), describe(splitter.split(text)), text);
    }

    private static List<String> terms(Words words) {
        return IntStream.range(0, words.size())
                .mapToObj(word -> words.term(word).utf8ToString().substring(1))
                .toList();
    }

    private static List<String> describe(Words words) {
        List<String> terms = terms(words);
        return IntStream.range(0, words.size())
                .mapToObj(word -> (words.isDetached(word) ? " " : "") + terms.get(word) + ":" + words.start(word) + "-"
                        + words.end(word))
                .toList();
    }
}
