package io.sapwood.engine.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeywordSearchTest {
    /** With depth 2 and factor 3, the papers fall in partitions 0, 1, 2, 0 and 3. */
    private static final String PAPERS = """
            <data>
              <collection>
                <paper><author>Ito</author><title>Counting XML paths</title></paper>
                <paper><author>Schmidt</author><title>Fair queues</title></paper>
                <paper><author>Rao</author><title>XML in the wild</title></paper>
                <paper><author>Berg</author><title>Ranking XML</title></paper>
              </collection>
              <collection>
                <paper><author>Schmidt</author><title>Timing XML stores</title></paper>
              </collection>
              <collection/>
            </data>""";

    private final List<SearchStore> stores = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void closeStores() {
        stores.forEach(SearchStore::close);
    }

    @Test
    void onlyThePartitionThatBothWordsShareIsRead() {
        SearchStore store = store("{'partitionDepth': 2, 'partitionFactor': 3}", PAPERS);
        SearchRequest request = SearchRequest.of("xml schmidt").withMinDepth(2);
        assertEquals(List.of("/data[1]/collection[2]/paper[1]"), store.paths(request));
        assertEquals(new SearchExplanation(Map.of("xml", 4L, "schmidt", 2L), 1, 0, 1, 3), explain(store, request));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aShallowerSearchMergesPartitions(int minDepth) {
        SearchStore store = store("{'partitionDepth': 2, 'partitionFactor': 3}", PAPERS);
        SearchRequest request = SearchRequest.of("xml schmidt").withMinDepth(minDepth);
        assertEquals(List.of("/data[1]/collection[1]", "/data[1]/collection[2]/paper[1]"), store.paths(request));
        assertEquals(4, explain(store, request).partitionsRead());
    }

    @Test
    void aDefaultSearchReadsOnlyTheRecordsThatHaveEveryWord() {
        String apart = "<t>red</t><t>fox</t>".repeat(40);
        SearchStore store = store(
                "{'partitionDepth': 2, 'partitionFactor': 100}",
                "<r><a>" + apart + "<t>red fox</t></a><b>" + apart + "</b><c><t>red</t></c></r>");
        SearchRequest request = SearchRequest.of("red fox");
        assertEquals(List.of("/r[1]/a[1]/t[81]", "/r[1]/b[1]"), store.paths(request));
        assertEquals(new SearchExplanation(Map.of("red", 82L, "fox", 81L), 1, 0, 1, 161), explain(store, request));
    }

    @Test
    void aShallowHitIsScoredByAllItsOccurrences() {
        SearchStore store = store(
                "{'partitionDepth': 2, 'partitionFactor': 100}",
                "<r><a>red" + "<t>red</t><t>fox</t>".repeat(9) + "</a><b>red</b></r>");
        float norm = Scorer.SATURATION * (1 - Scorer.LENGTH_WEIGHT + Scorer.LENGTH_WEIGHT * 57 / Scorer.PIVOT_BYTES);
        float red = Scorer.weight(11, 41) * 10 * (Scorer.SATURATION + 1) / (10 + norm);
        float fox = Scorer.weight(9, 41) * 9 * (Scorer.SATURATION + 1) / (9 + norm);
        assertEquals(
                List.of(red + fox),
                store.hits(SearchRequest.of("red fox")).stream().map(Hit::score).toList());
    }

    @Test
    void documentsThatLackAWordAreNotOpened() {
        SearchStore store = store("{}", "<r>common rare</r>");
        IntStream.range(0, 50).forEach(i -> store.load("other" + i, "<r>common</r>"));
        assertEquals(
                new SearchExplanation(Map.of("common", 51L, "rare", 1L), 1, 50, 1, 0),
                explain(store, SearchRequest.of("common rare")));
        assertEquals(List.of("/r[1]"), store.paths(SearchRequest.of("common").inDocument("other7")));
        assertEquals(
                "document-not-found",
                refusal(store, SearchRequest.of("common").inDocument("none")).code());
    }

    @Test
    void aReplacedDocumentIsFoundOnlyByItsNewWords() {
        SearchStore store = store("{}", "<r><t c='red'>fox</t> old</r>");
        assertEquals(1, store.paths("fox").size());
        store.load("a.xml", "<r><t c='red'>fox</t><t c='red'>fox</t></r>");
        assertEquals(List.of("/r[1]/t[1]", "/r[1]/t[2]"), store.paths("red fox"));
        assertEquals(List.of(), store.paths("old"));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 256})
    void onlyInlineElementsJoinWords(int blockSize) {
        String xml = "<r><p><f>Ada</f> <l>King</l> was un<i>us</i>ual, <i>very</i> so</p><a>sea</a><b>son</b></r>";
        SearchStore joined = store("{'inlineElements': ['i'], 'blockSize': " + blockSize + "}", xml);
        assertEquals(List.of("/r[1]/p[1]"), joined.paths("unusual"));
        assertEquals(List.of("/r[1]/p[1]"), joined.paths("\"unusual very so\""));
        assertEquals(List.of("/r[1]/p[1]/i[2]"), joined.paths("very"));
        assertEquals(List.of(), joined.paths("us OR season OR \"ada king\""));
        assertEquals("was [unusual], very so", marked(joined, "unusual"));
        assertEquals(List.of(), store("{}", xml).paths("unusual OR season"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"{}", "{'language': 'ko'}"})
    void koreanWordsAreFoundWithoutTheirParticlesAndKeepTheirPrefixes(String settings) {
        SearchStore store = store(settings, "<r><a>도서관에서 책을 읽는다</a><b>비공개 문서</b><c>공개 문서</c><d>Apache에서</d></r>");
        assertEquals(List.of("/r[1]/a[1]"), store.paths("도서관 책"));
        assertEquals(List.of("/r[1]/b[1]"), store.paths("비공개"));
        assertEquals(List.of("/r[1]/d[1]"), store.paths("apache"));
    }

    @Test
    void chineseAndJapaneseWordsAreFoundInsideSentences() {
        SearchStore store = store("{}", "<r><a>我在北京大学读书</a><b>东北。京剧</b><c>データベースを検索する</c></r>");
        assertEquals(List.of("/r[1]/a[1]"), store.paths("北京"));
        assertEquals(List.of("/r[1]/a[1]", "/r[1]/b[1]"), store.paths("京"));
        assertEquals(List.of("/r[1]/b[1]"), store.paths("北，京剧 OR 我，北"));
        assertEquals("[データ]ベースを[検索]する", marked(store, "検索 データ"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    red fox           | a b
                    "red fox"         | a
                    red-fox           | a
                    "red fo*"         | a c
                    fo*               | a b c
                    fox OR forest red | a b c
                    fox -"is red"     | a
                    red -fox          | c
                    red & fox         | a b
                    red or fox        | ''
                    note OR target    | ''
                    """)
    void operatorsMeanWhatTheManualSays(String words, String names) {
        SearchStore store =
                store("{}", "<r><a>Red fox</a><b>the fox is red</b><c n='red forest'/><!--note--><?pi target?></r>");
        assertEquals(names, String.join(" ", store.paths(words)).replaceAll("/r\\[1]/|\\[1]", ""));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"{}", "{'language': 'en'}", "{'language': 'de'}", "{'language': 'fr'}", "{'language': 'it'}"})
    void possessivesAndElisionsAreNoPartOfAWord(String settings) {
        SearchStore store = store(
                settings,
                "<r><a>Marlow's boat</a><b>MARLOW’S</b><c>Marlowʼs</c><d>de l'abbaye</d><e>L’Abbaye dell'arte qu'Ubu</e><f>O'Brien</f></r>");

        assertEquals(List.of("/r[1]/a[1]", "/r[1]/b[1]", "/r[1]/c[1]"), store.paths("Marlow"));
        assertEquals(store.paths("Marlow"), store.paths("marlow’s"));
        assertEquals("[Marlow's boat]", marked(store, "\"marlow boat\""));
        assertEquals(List.of("/r[1]/d[1]", "/r[1]/e[1]"), store.paths("abbaye"));
        assertEquals(store.paths("abbaye"), store.paths("d'abb*"));
        assertEquals(List.of("/r[1]/e[1]"), store.paths("arte ubu"));
        assertEquals(List.of(), store.paths("brien"));
    }

    @ParameterizedTest
    @CsvSource({
        "en, Organization",
        "en, dying",
        "en, happy",
        "de, Häusern",
        "fr, l'organisation",
        "nl, maanden",
        "ru, книгами",
        "tr, kitapları"
    })
    void everyStartOfAWordFindsItOnceWhateverItsStem(String language, String word) {
        SearchStore store = store("{'language': '" + language + "'}", "<r><a>" + word + "</a><b>zzz</b></r>");

        for (int length = word.indexOf('\'') + 2; length <= word.length(); length++) {
            String prefix = word.substring(0, length) + "*";
            assertEquals("[" + word + "]", marked(store, prefix));
            assertEquals(
                    List.of(1L),
                    List.copyOf(
                            explain(store, SearchRequest.of(prefix)).postings().values()),
                    prefix);
        }
    }

    @Test
    void aMisspelledWordIsComparedWithWhatWasWrittenAndNotOnlyItsStem() {
        SearchStore store = store("{'language': 'en'}", "<r><a>Organization</a><b>organs</b></r>");

        assertEquals(
                List.of("/r[1]/a[1]"),
                store.paths(SearchRequest.of("organizaton").withTolerance(new Tolerance(1, null))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"{}", "{'inlineElements': ['i']}"})
    void theSnippetOfNearWordsShowsThemTogether(String settings) {
        SearchStore store =
                store(settings, "<r><a>red " + "and ".repeat(40) + "red old fox</a><b><c>red</c><c>fox</c></b></r>");

        List<Hit> hits = store.hits(SearchRequest.of("fox red").withTolerance(new Tolerance(0, 2)));

        assertEquals(List.of("/r[1]/a[1]"), hits.stream().map(Hit::path).toList());
        assertEquals("… " + "and ".repeat(10) + "red old fox", hits.get(0).snippet());
    }

    @Test
    void aPrefixMatchesStemsAndAlsoTheWholeWord() {
        SearchStore store = store("{'language': 'en'}", "<r><a>She runs</a><b>runway</b></r>");
        assertEquals(List.of("/r[1]/a[1]"), store.paths("running*"));
        assertEquals(List.of("/r[1]/a[1]", "/r[1]/b[1]"), store.paths("run*"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    ' '          | is empty        | 0
                    ?!           | no word         | 0
                    -fox         | only excludes   | 0
                    red "fox     | closing quote   | 5
                    red ""       | no word         | 5
                    OR fox       | on each side    | 1
                    fox OR       | on each side    | 5
                    a OR OR b    | on each side    | 6
                    fox OR -red  | can be excluded | 5
                    *            | only end a word | 1
                    f*x          | only end a word | 2
                    "re* fox"    | last word       | 4
                    """)
    void aMalformedSearchSaysWhatIsWrongAndWhere(String words, String detail, int column) {
        SapwoodException error = refusal(store("{}", "<r/>"), SearchRequest.of(words));
        assertEquals("bad-search", error.code());
        assertTrue(error.getMessage().contains(detail), error.getMessage());
        assertEquals(column, error.column());
    }

    @Test
    void smallElementsAndRareAndRepeatedWordsRankHigher() {
        String filler = " and so on".repeat(30);
        SearchStore store = store("{}", "<r><a>fox" + filler + "</a><b>fox</b><c>fox fox</c><d>elk</d><e>fox</e></r>");
        assertEquals(
                List.of("d", "c", "b", "e", "a"),
                store.hits(SearchRequest.of("fox OR elk")).stream()
                        .map(hit -> hit.path().substring(6, 7))
                        .toList());
    }

    @Test
    void pagesAndElementsAgreeAmongEqualScores() {
        SearchStore store = store("{'blockSize': 4}", "<r>" + "<t>fox</t><u/>".repeat(25) + "</r>");
        SearchRequest request = SearchRequest.of("fox");
        List<Hit> paged = IntStream.range(0, 4)
                .mapToObj(page -> store.search(request, result -> result.page(page * 10, 10)))
                .flatMap(List::stream)
                .toList();
        assertEquals(
                IntStream.rangeClosed(1, 25).mapToObj(i -> "/r[1]/t[" + i + "]").toList(),
                paged.stream().map(Hit::path).toList());
        assertEquals(
                paged.stream().map(Hit::node).toList(),
                store.search(
                        request,
                        result -> result.elements()
                                .map(hit ->
                                        hit.document().publicId(hit.document().id(hit.position())))
                                .toList()));
    }

    @Test
    void withinKeepsTheHitsInsideTheSubtrees() {
        SearchStore store = store("{'blockSize': 2}", "<r><a><b>x y</b><c>x y</c></a><d>x</d><e>y</e><f>x y</f></r>");
        // The ids of f, d, b and a.
        SearchRequest request = SearchRequest.of("x y")
                .within(document -> IntStream.of(11, 7, 3, 2)
                        .mapToLong(document::positionOf)
                        .toArray());
        assertEquals(List.of("/r[1]/a[1]/b[1]", "/r[1]/a[1]/c[1]", "/r[1]/f[1]"), store.paths(request));
        assertEquals(List.of("/r[1]/a[1]/c[1]"), store.paths(request.within(document ->
                new long[] {document.positionOf(5), document.positionOf(7)})));
    }

    @Test
    void aSnippetIsPlainTextAroundTheMatches() {
        String filler = " lorem".repeat(40);
        SearchStore store = store(
                "{}", "<r><t>𠮷 &lt;b&gt;Café&lt;/b&gt;\n  open" + filler + "</t><u>" + filler + " CAFE late</u></r>");
        assertEquals(
                "𠮷 <b>[Café]</b> [open]" + " lorem".repeat(4) + " …" + " lorem".repeat(3) + " [CAFE] [late]",
                marked(store, "cafe open late"));
    }

    @Test
    void aSearchStopsWhenItsTimeIsUpOrItIsCancelled() {
        SearchStore store = store("{}", "<r>fox</r>");
        Map.of(
                        "query-timeout", KeywordSearch.limit(Duration.ZERO, () -> false),
                        "query-cancelled", KeywordSearch.limit(Duration.ofHours(1), () -> true))
                .forEach((code, limit) -> assertEquals(
                        code,
                        assertThrows(
                                        SapwoodException.class,
                                        () -> store.search(SearchRequest.of("fox"), limit, SearchResult::total))
                                .code()));
    }

    private SearchStore store(String settings, String xml) {
        SearchStore store =
                new SearchStore(folder.resolve("store" + stores.size()), Settings.parse(settings.replace('\'', '"')));
        stores.add(store);
        return store.load("a.xml", xml);
    }

    private static SearchExplanation explain(SearchStore store, SearchRequest request) {
        return store.search(request.explained(), result -> result.explanation().orElseThrow());
    }

    private static SapwoodException refusal(SearchStore store, SearchRequest request) {
        return assertThrows(SapwoodException.class, () -> store.hits(request));
    }

    /** The best hit's snippet with its matches in brackets. */
    private static String marked(SearchStore store, String words) {
        Hit hit = store.hits(SearchRequest.of(words)).get(0);
        StringBuilder snippet = new StringBuilder(hit.snippet());
        for (int i = hit.matches().size() - 1; i >= 0; i--) {
            snippet.insert(hit.matches().get(i).end(), ']')
                    .insert(hit.matches().get(i).start(), '[');
        }
        return snippet.toString();
    }
}
