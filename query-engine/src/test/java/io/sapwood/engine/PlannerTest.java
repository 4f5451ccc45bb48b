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
    private static final int PEOPLE = 3_000;
    private static final int ORDERS = 200;

    private static TestStore store;
    private static TestQueries queries;
    private static Agreement agreement;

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
        store = new TestStore(folder, Settings.parse("{\"blockSize\": 64}"));
        documents.forEach(store::load);
        queries = new TestQueries(store);
        agreement = new Agreement(queries, documents);
    }

    @AfterAll
    static void close() {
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
            §//person[age > 2990] => value-index 10
            §//sale[@price > 300 and @price < 303] => value-index 3
            for $p in §//person where $p/@id = 'p9' return $p => value-index 1
            let $all := §//person return (count($all), $all[@id = 'p9']) => value-index 1
            §//person[some $n in name, $a in age[. = '7'] satisfies $n << $a] => value-index 1
            §//person[some $n in (name, age) ! . satisfies $n = 'N7'] => filter 1
            §//person[some $n in name satisfies $n = 'N7'] => value-index 1
            §//person[vip] => branch-join 3
            §//person[contains(name, '299')] => filter 13
            count(§//person) => count-from-summaries 1
            §/shop/people/person[last()], (§//sale)[500] => position-from-summaries 1
            for $p in §//person[position() < 300] return count(§//sale[@buyer = $p/@id]) => hash-join 600
            for $p in §//person[position() < 300], $s in §//sale where $p/@id = $s/@buyer return $s => hash-join 600
            for $p in §//person[age < 4] return count(for $s in §//sale where $p/age > 2 * $s/@price return $s) => range-join 2
            §/o[s = 'paid'] => documents 3
            §/o[@n = '77']/s => documents 1
            §/o[s = 'new']/@n[. = '77'] => documents 1
            §//sale => documents 1
            """)
    void aQueryRunsOnItsOperator(String query, String operatorAndRows) {
        agreement.check(query);
        assertThat(operators(query)).contains(operatorAndRows);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "§//person[@rank > 2998]",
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
                .containsExactly("query", "filter", "value-index", "path-index", "documents");
        assertThat(plan.findValuesAsText("estimatedRows")).containsExactly("1", "1", "1", "" + PEOPLE, "1");
        assertThat(plan.findValuesAsText("actualRows")).containsOnly("1");
        assertThat(plan.findValuesAsText("detail")).contains("//person", "shop.xml");
    }

    @Test
    void withoutIndexesNoOperatorIsUsed() {
        JsonNode request =
                request("count(//person[@id = 'p9'])").put("indexes", false).put("explain", true);
        assertThat(queries.json(request).findValuesAsText("operator")).containsOnly("query", "documents");
    }

    private static List<String> operators(String query) {
        JsonNode reply =
                queries.json(request(query.replace(RandomQueries.ROOT, "")).put("explain", true));
        return Agreement.operators(reply.get("plan"))
                .map(operator -> operator.get("operator").textValue() + " " + operator.get("actualRows"))
                .toList();
    }
}
