package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.catalog.Settings;
import io.sapwood.store.TestStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which operators a query gets, and that they keep XQuery's rules where an index could easily break them. */
class PlannerTest {
    private static final int PEOPLE = 6_000;
    private static final int ORDERS = 200;

    private static TestStore store;
    private static TestQueries queries;
    private static Agreement agreement;
    private static TestStore blockStore;
    private static TestQueries onBlocks;
    private static Agreement blockAgreement;

    @BeforeAll
    static void load(@TempDir Path folder) {
        StringBuilder shop = new StringBuilder("<shop><people>");
        for (int i = 0; i < PEOPLE; i++) {
            shop.append("<person id='p%d' rank='%s'><name>N%d</name><age>%d</age><note>%s</note>%s</person>"
                    .formatted(
                            i,
                            i == 2_500 ? "none" : i,
                            i,
                            i,
                            i == 7 ? "sea<i>son</i>" : i == 8 ? "season" : "x",
                            i % 1000 == 0 ? "<vip/>" : ""));
        }
        shop.append("</people><sales>");
        for (int i = 0; i < 600; i++) {
            shop.append("<sale buyer='p%d' price='%d.5'/>".formatted(i % 200, i));
        }
        SortedMap<String, String> documents = new TreeMap<>(Map.of("shop.xml", shop + "</sales></shop>"));
        for (int i = 0; i < ORDERS; i++) {
            documents.put("orders/" + i + ".xml", "<o n='%d'><s>%s</s></o>".formatted(i, i % 90 == 9 ? "paid" : "new"));
        }
        Settings settings = Settings.parse("{\"blockSize\": 64}");
        blockStore = new TestStore(folder.resolve("blocks"), settings, 0);
        documents.forEach(blockStore::load);
        onBlocks = new TestQueries(blockStore);
        blockAgreement = new Agreement(onBlocks, documents);
        store = new TestStore(folder.resolve("columns"), settings, 10_000);
        documents.forEach(store::load);
        store.tidy();
        queries = new TestQueries(store);
        agreement = new Agreement(queries, documents);
    }

    @AfterAll
    static void close() {
        onBlocks.close();
        blockStore.close();
        queries.close();
        store.close();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            §//person[@id = 'p9']/name => value-index 1
            §//person[@id eq 'p9'] => value-index 1
            §//person[name = ('N4', 'N5')] => value-index 2
            §//person[note = 'season'] => value-index 2
            §//people[person[@id = 'p9']/age] => value-index 1
            §//person[age > 5990] => value-index 9
            §//sale[@price > 300 and @price < 303] => value-index 3
            for $p in §//person where $p/@id = 'p9' return $p => value-index 1
            let $all := §//person return (count($all), $all[@id = 'p9']) => value-index 1
            §//person[some $n in name, $a in age[. = '7'] satisfies $n << $a] => value-index 2
            §//person[some $n in (name, age) ! . satisfies $n = 'N7'] => filter 1
            §//person[some $n in name satisfies $n = 'N7'] => value-index 1
            §//person[vip] => branch-join 6
            §//person[contains(name, '299')] => filter 16
            §//person[name = 'N4' or @id = 'p5'] => filter 2
            §//person[@id >= 'p59' and @id < 'p6'] => value-index 111
            §//person[starts-with(name, 'N599')] => value-index 11
            §//person[name eq 'N9'] => value-index 1
            §//person[string(name) = 'N9'] ! age => value-index 1
            §//*[@* = 'p9'] => value-index 4
            §//*[local-name() = 'vip'] => path-index 6
            §//*[starts-with(name(), 'vi')] => name-test 6
            §//person[every $n in name satisfies $n != 'N7'] => value-index 5999
            declare function local:f($all, $k) { $all//person[@id = $k] }; local:f(§/*, 'p9') => value-index 1
            §//person[matches(name, '99$')] => filter 60
            §//person[translate(note, 'x', 'y') = 'y'] => saxon 6000
            count(§//person) => count 1
            sum(§//person/age) => aggregate 1
            distinct-values(§//person/note) => distinct 2
            §/shop/people/person[last()], (§//sale)[500] => slice 1
            for $p in §//person group by $n := string($p/note) order by $n return count($p) => group 2
            (for $p in §//person order by number($p/age) descending return $p)[position() le 3] => top-k 3
            for $p in §//person[position() < 300] return count(§//sale[@buyer = $p/@id]) => hash-join 600
            for $p in §//person[position() < 300], $s in §//sale where $p/@id = $s/@buyer return $s => hash-join 600
            for $k in ('p7', 'p8') return §//person[@id = $k] => index-join 2
            for $p in §//person[age < 40] return count(for $s in §//sale where $p/age > 20 * $s/@price return $s) => range-join 38
            count(§//person[not(@id = //sale/@buyer)]) => by-document 5800
            try { §//person[@id = 'p9'] } catch * { () } => value-index 1
            §/o[s = 'paid'] => value-index 3
            §/o[s = 'new']/@n[. = '77'] => value-index 1
            """)
    void aQueryRunsOnItsOperator(String query, String operatorAndRows) {
        agreement.check(query);
        assertThat(operators(queries, query, "on columns")).contains(operatorAndRows);
    }

    /** As a labeler finds its targets, and a replica its answers while its columns are behind. */
    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            §//person[@id = 'p9']/name => value-index 1
            §//person[note = 'season'] => value-index 2
            §//people[person/@id = 'p9'] => value-index 1
            §//person[age > 5990] => value-index 10
            §/shop/people[1]/person[@id eq 'p9'] => value-index 1
            §//person[vip] => branch-join 6
            §/shop/people/person[last()] => slice 1
            §/o[s = 'paid'] => value-index 3
            """)
    void withoutColumnsItRunsOnTheIndexesOfBlocks(String query, String operatorAndRows) {
        blockAgreement.check(query);
        assertThat(operators(onBlocks, query, "on blocks")).contains(operatorAndRows);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "§//person[@rank > 2998]",
                "declare function local:f($v as xs:decimal?) { 2.5 * $v }; for $p in §//person return local:f(zero-or-one($p/age))",
                "§//person[vip] ! ../@*, §//person[vip] ! ../name(), §//*[vip | @buyer]",
                "§//person[vip > 1]",
                "§//person[vip]/(., @*)/descendant-or-self::node()/node(), §//@id/a",
                "§//person[* eq 'N9']",
                "§//person[vip = '']",
                "§//person[string(@nick) = '']",
                "§//person[not(@nick != 'a')]",
                "§//person[age = '7.0'], §//person[age = 7.0]",
                "§//person[age = xs:double('NaN')]",
                "§//person[age = true()]",
                "§//nobody[@id = error()]",
                "for $n in (1, 2, 3.5e0, '4', xs:untypedAtomic('5')) return §//person[age = $n]",
                "for $s in §//sale[position() < 9] return count(§//person[@rank < $s/@price])",
                "for $n in 1 to 5 return count(§//person[@rank = $n])",
                "§//person[let $n := string(name) return contains($n, '7') and ends-with($n, '1')]",
                "let $t := <t><a><a><b/></a><b/></a></t> return ($t, §//person[vip])//*/count(b)",
                "declare default collation 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive'; §//person[name = 'n9']"
            })
    void anIndexChangesNoAnswerAndNoError(String query) {
        blockAgreement.check(query);
        agreement.check(query);
    }

    @Test
    void anErrorOnAnotherCoreIsMetOnlyInItsPlace() {
        assertThat(queries.text("(//person[@rank > 2498])[1]/@id")).isEqualTo("p2499");
        assertThatThrownBy(() -> queries.text("(//person[@rank > 2498])[2]")).hasMessageContaining("none");
    }

    @Test
    void explainGivesEstimatedAndActualRows() {
        JsonNode plan = queries.json(request("//person[@id = 'p9']")
                        .put("document", "shop.xml")
                        .put("explain", true))
                .get("plan");
        assertThat(plan.findValuesAsText("operator"))
                .containsExactly("query", "filter", "path-index", "documents", "value-index");
        assertThat(plan.findValuesAsText("estimatedRows")).containsExactly("1", "1", "" + PEOPLE, "1", "1");
        assertThat(plan.findValuesAsText("actualRows")).containsExactly("1", "1", "" + PEOPLE, "1", "1");
        assertThat(plan.findValuesAsText("detail")).contains("on columns", "//person", "@id eq 'p9'");
    }

    @Test
    void withoutIndexesNoOperatorIsUsed() {
        JsonNode request =
                request("count(//person[@id = 'p9'])").put("indexes", false).put("explain", true);
        assertThat(queries.json(request).findValuesAsText("operator")).containsOnly("query");
    }

    @Test
    void aKeptPlanFindsPathsThatAreNew(@TempDir Path folder) {
        try (TestStore growing = new TestStore(folder, Settings.DEFAULTS);
                TestQueries on = new TestQueries(growing)) {
            String query = "count(//leaf[@hue = 'red']), count(//*[local-name() = 'leaf'])";
            growing.load("a", "<tree/>");
            assertThat(on.text(query)).isEqualTo("0\n0");
            growing.load("b", "<tree><twig><leaf hue='red'/></twig><leaf/></tree>");
            assertThat(on.text(query)).isEqualTo("1\n2");
        }
    }

    @Test
    void aResultThatIsEvaluatedAgainIsSentOnce() {
        // The plan casts the rank of every person of a chunk, and Saxon only those that it needs.
        String query =
                "for $i in 1 to 3, $p in //person return (string($p/name), (if ($i = 3) then some $v in ($p/age, $p/@rank) satisfies xs:integer($v) >= 0 else ()))";
        JsonNode planned = queries.json(request(query).put("explain", true));
        assertThat(planned.at("/plan/detail").asText()).startsWith("by navigation, as");
        assertThat(planned.get("items"))
                .hasSize(4 * PEOPLE)
                .isEqualTo(queries.json(request(query).put("indexes", false)).get("items"));
    }

    private static List<String> operators(TestQueries on, String query, String method) {
        JsonNode reply = on.json(request(query.replace(RandomQueries.ROOT, "")).put("explain", true));
        assertThat(reply.at("/plan/detail").asText()).isEqualTo(method);
        return Agreement.operators(reply.get("plan"))
                .map(operator -> operator.get("operator").textValue() + " " + operator.get("actualRows"))
                .toList();
    }
}
