package io.sapwood.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.search.KeywordSearch;
import io.sapwood.engine.search.SearchRequest;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.TestStore;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WordFunctionsTest {
    private static final Settings SETTINGS = Settings.parse("{\"inlineElements\": [\"i\"]}");

    private static TestStore store;
    private static TestQueries queries;

    @BeforeAll
    static void load(@TempDir Path folder) {
        store = new TestStore(folder, SETTINGS, new WordIndexer(SETTINGS));
        store.load("a.xml", """
                <r n='r'><p n='1' c='grey'>The red fox ran far up the long river to the otter</p>\
                <s n='s'><p n='2'>otter, otter</p><p n='3'>a red <i n='i'>fo</i>x<!--heron--></p></s>\
                %s</r>""".formatted("<q k='1'>elk</q><q k='2'>elk owl</q><q>owl</q>".repeat(20)));
        store.load("b.xml", "<r><p n='4'>an otter at rest</p></r>");
        store.tidy();
        queries = new TestQueries(store);
    }

    @AfterAll
    static void close() {
        queries.close();
        store.close();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            //*[sapwood:contains(., 'fox otter')] => r 1 s
            //*[sapwood:contains(p, 'fox otter')] => r
            //*[sapwood:contains(., 'grey fox')] => r 1
            //*[sapwood:contains(@c, 'grey')] => 1
            //*[sapwood:contains(text(), 'x')] => 3
            //*[sapwood:contains(., 'fo')] => i
            //p[sapwood:contains(., '"red fox"')] => 1 3
            //p[sapwood:contains(., 'otter -fox')] => 2 4
            //p[sapwood:contains(., 'riv* OR rest')] => 1 4
            //p[not(sapwood:contains(., 'otter'))] => 3
            //*[sapwood:contains((., comment()), 'heron')] => ``
            //p[sapwood:contains(., 'otetr', map {'fuzzy': 1})] => 1 2 4
            //p[sapwood:contains(., 'oter -fax', map {'fuzzy': 1})] => 1 2 4
            //p[sapwood:contains(., 'z', map {'fuzzy': 2})] => ``
            //*[sapwood:contains(., 'river fox', map {'near': 6})] => r 1
            //*[sapwood:contains(., 'river fox', map {'near': 5})] => ``
            //p[sapwood:contains(., @n || ' otter', ())] => 1 2 4
            //p[@n = 'none'][sapwood:contains(., '"open')] => ``
            for $w in ('rest', 'ran'), $p in //p where sapwood:contains($p, $w) return $p => 4 1
            <a n='a'>un<i>us</i>ual</a>[sapwood:contains(., 'unusual')] => a
            for $p in //p let $s := sapwood:score($p, 'otter') where $s > 0 order by $s descending return $p => 2 4 1
            sapwood:search('oter rivr', map {'fuzzy': 1, 'near': 3}) => 1
            """)
    void nodesAreFoundByTheirWords(String nodes, String expected) {
        ObjectNode request = TestQueries.request("string-join((" + nodes + ") ! @n, ' ')");

        assertThat(queries.text(request)).isEqualTo(expected);
        assertThat(queries.text(request.put("indexes", false))).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            sapwood:mark(//p[@n = 2], 'OTTER absent') => <p n="2"><mark>otter</mark>, <mark>otter</mark></p>
            sapwood:mark(//p[@n = 3], '"red fox"') => <p n="3">a <mark>red </mark><i n="i"><mark>fo</mark></i><mark>x</mark><!--heron--></p>
            sapwood:mark(<a>x y z z x</a>, 'x y -z', map {'near': 1}) => <a><mark>x</mark> <mark>y</mark> z z x</a>
            sapwood:mark(<a xmlns='urn:a' b='x'>𝄞 x</a>, 'x') => <a xmlns="urn:a" b="x">𝄞 <mark xmlns="">x</mark></a>
            <b>{sapwood:mark(text {'x y'}, 'y'), sapwood:mark((//@c)[1], 'grey')}</b> => <b>x <mark>y</mark><mark>grey</mark></b>
            sapwood:mark(doc('b.xml'), 'rest') => <r><p n="4">an otter at <mark>rest</mark></p></r>
            sapwood:mark(comment {'x'}, 'x') => <!--x-->
            count((sapwood:mark((), 'x'), sapwood:kwic((), 'x'))) + sapwood:score((), 'x') => 0
            count((1 to 3) ! sapwood:mark(doc('b.xml'), 'x')/.) + count(((1 to 3) ! sapwood:mark(doc('b.xml'), 'x'))/.) => 6
            sapwood:kwic(//p[@n = 1], 'red') => <hit><before>The </before><match>red</match><after> fox ran far up the long river to the</after></hit>
            sapwood:kwic(//p[@n = 1], 'otter')/before => <before>fox ran far up the long river to the </before>
            sapwood:kwic(//p[@n = 1], 'grey') => <hit><before/><match>grey</match><after/></hit>
            string-join(sapwood:kwic(//s, 'otter OR fox') ! string-join(*, '|'), '/') => |otter|, otter a red fox/otter, |otter| a red fox/otter, otter a red |fox|
            """)
    void matchesAreMarkedAndListed(String query, String expected) {
        assertThat(queries.text(query)).isEqualTo(expected);
    }

    @Test
    void aScoreIsThatOfTheSearchAndOfACopy() {
        float expected = store.read(collection -> new KeywordSearch(collection, SETTINGS)
                .search(SearchRequest.of("otter \"red fox\" river"), () -> {})
                .page(0, 1)
                .get(0)
                .score());

        assertThat(queries.text("(//p[@n = 1], <a>{//p[@n = 1]}</a>/p) ! sapwood:score(., 'otter \"red fox\" river')")
                        .lines())
                .map(Float::parseFloat)
                .containsExactly(expected, expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            //q[sapwood:contains(., 'owl')][@k = '2'] => 20
            for $q in //q where sapwood:contains($q, 'elk -owl') return $q => 20
            //q ! sapwood:contains(., 'owl') => 40
            //q[sapwood:contains(@k | text(), 'elk')] => 40
            """)
    void thePlanAsksTheWordIndex(String query, int rows) {
        JsonNode plan =
                queries.json(TestQueries.request(query).put("explain", true)).get("plan");

        assertThat(operators(plan)
                        .filter(operator -> operator.get("operator").asText().equals("word-index")))
                .as(plan::toPrettyString)
                .map(operator -> operator.get("actualRows").asInt())
                .containsExactly(rows);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "''",
                "'\"open'",
                "'a', map {'fuzzy': 3}",
                "'a', map {'fuzzy': '1'}",
                "'a', map {'near': 0}",
                "'a', map {'near': 1001}",
                "'a', map {'order': 'score'}",
                "string-join((1 to 17) ! ('w' || .), ' '), map {'fuzzy': 1}"
            })
    void aBadSearchIsRefused(String arguments) {
        for (String function : List.of("contains", "score", "mark", "kwic")) {
            assertThatThrownBy(() -> queries.text("//q[sapwood:" + function + "(., " + arguments + ")]"))
                    .isInstanceOfSatisfying(
                            SapwoodException.class,
                            error -> assertThat(error.code()).isEqualTo("bad-search"));
        }
    }

    @Test
    void aNodeOfAnotherCollectionHasTheWordsOfThat(@TempDir Path folder) {
        Settings english = Settings.parse("{\"language\": \"en\"}");
        try (TestStore other = new TestStore(folder, english, new WordIndexer(english))) {
            other.load("d", "<r>otter</r>");

            String found = other.read(documents -> {
                queries.allow(name -> new Neighbours.Neighbour(documents, english));
                return queries.text(
                        "(collection('sapwood://other'), doc('b.xml')) ! (sapwood:contains(., 'otters'), sapwood:score(., 'otters') > 0)");
            });

            assertThat(found.lines()).containsExactly("true", "true", "false", "false");
        }
    }

    @Test
    void aMarkKeepsItsNameInAnotherSandbox() {
        assertThat(queries.text("sapwood:mark(<a>x</a>, 'x')")).isEqualTo("<a><mark>x</mark></a>");
        try (TestQueries fresh = new TestQueries(store)) {
            assertThat(fresh.text("sapwood:mark(<b><c/><d/><e/>x</b>, 'x')/*[4]/name()"))
                    .isEqualTo("mark");
        }
    }

    @Test
    void theLargestFuzzySearchIsAnswered() {
        String words =
                "string-join((1 to 16) ! codepoints-to-string(for $i in 1 to 40 return 1072 + ($i * .) mod 31), ' ')";

        assertThat(queries.text("count(//q[sapwood:contains(., " + words + ", map {'fuzzy': 2})])"))
                .isEqualTo("0");
    }

    private static Stream<JsonNode> operators(JsonNode plan) {
        return Stream.concat(Stream.of(plan), plan.get("children").valueStream().flatMap(WordFunctionsTest::operators));
    }
}
