package io.sapwood.mirror;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.ResultFormat;
import io.sapwood.engine.TestQueries;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.model.json.Json;
import java.nio.file.Path;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TranslationTest {
    private static final String BOOKS = """
            <books>
              <book id="b1"><field>Forestry</field><title>Asking XQuery about oaks</title><price>31.50</price>
                <author><first>A</first><last>Oak</last></author><author><first>B</first><last>Elm</last></author>
                <about><subjects>oaks</subjects><subjects>queries</subjects></about></book>
              <book id="b2"><field>Forestry</field><title>Coppicing</title><price>9</price>
                <author><last>Hazel</last></author></book>
              <book id="b3"><field>Joinery</field><title>XQuery joins</title><price>NaN</price>
                <author><last>Ash</last></author></book>
            </books>""";
    private static final String REVIEWS = """
            <reviews>
              <entry><title>Asking XQuery about oaks</title><author>R</author><author>S</author></entry>
              <entry><title>Coppicing</title><author>R</author></entry>
            </reviews>""";

    @TempDir
    Path folder;

    /** In the shape of Figures 7 and 10 of the paper on translation. */
    @ParameterizedTest
    @EnumSource
    void aSelectionAndAJoinAcrossDocuments(Dialect dialect) {
        String selection = """
                for $p in doc('books.xml')//book[field = 'Forestry']
                let $q := $p/author
                where $p/title[contains(text(), 'XQuery')]
                return <item price="{$p/price/text()}">{$q/last}</item>""";
        String join = """
                for $p in doc('books.xml')//book
                return <book>{
                  for $q in doc('reviews.xml')//entry[title = $p/title]
                  let $k := count($q/author)
                  where $k > 1
                  return <reviewed times="{$k}">{$p//subjects/text()}</reviewed>
                }</book>""";
        try (MirroredStore store = library(dialect)) {
            assertThat(store.sql(selection)).isEqualTo("<item price=\"31.50\"><last>Oak</last><last>Elm</last></item>");
            assertThat(store.sql(join))
                    .isEqualTo("<book><reviewed times=\"2\">oaksqueries</reviewed></book>\n<book/>\n<book/>");
            for (int round = 0; round < 10; round++) {
                store.assertAgree(TestQueries.request(selection));
                store.assertAgree(TestQueries.request(join));
                store.edit(round % 2 == 0 ? "books.xml" : "reviews.xml", 1);
                store.advance();
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void edgesOfTheGrammarAndErrorsAreTheNativeEngines(Dialect dialect) {
        String queries = """
                ()
                1, 'two', 3.5, true()
                //book[price > 10]/@id
                //book[price != 9]/@id
                //book[price < 1e9]/title/string()
                //book[title > 10]
                //book[string(price) = 9]
                //book[count(author) = '2']
                //book[count(author) = price]/@id
                //book[contains(author, 'Oak')]
                //book[field eq 'Joinery']/@id
                //book[author eq 'x']
                //book/(missing eq 'x')
                string(//book)
                //book[0], //book[1.5], //book[position() >= 2.5]/@id
                //book/@*/self::xml:*, //book/@*/self::*:id, //book/@*/self::id
                //book[position() > 1][2][last()]/@id, //book[position() < 3][position() > 1]/@id, //book[last()][2]
                (//author)[last()]/../@id
                //title/(/)/*/count(*)
                //title/doc('reviews.xml')/*/entry[1]/title
                for $t in //title return $t/..//last[1]
                for $r in /* return $r/*[1]/title
                (for $b in //book return $b/../book)[4]/@id
                count(for $b in //book, $a in //author return $b)
                let $b := //book return ($b[2]/@id, count($b))
                let $n := 2 return //book[$n]/@id
                doc('missing.xml')
                collection('nowhere')
                book
                <a>{//book[1]/@id}{//book[2]/@id}</a>
                <a>text{//book[1]/@id}</a>
                <a xmlns='urn:a' xmlns:b='urn:b' b:c='{1, 2}{3}'>{/*:reviews/*[2]}{1, 2}{3}</a>
                element a {attribute b {//price}, text {//field}}
                <a>{doc('reviews.xml')}</a>
                declare variable $low external; //book[price > $low]/@id
                declare variable $absent external; $absent
                //book[field = $fields]/@id
                sapwood:search('xquery')
                sapwood:search('oaks OR coppicing', map {'within': //book})
                sapwood:search('')""";
        try (MirroredStore store = library(dialect)) {
            SoftAssertions all = new SoftAssertions();
            queries.lines().forEach(query -> {
                ObjectNode request = TestQueries.request(query);
                request.putObject("variables")
                        .put("low", 10)
                        .putArray("fields")
                        .add("Joinery")
                        .add("None");
                all.check(() -> store.assertAgree(request));
            });
            all.assertAll();
        }
    }

    @ParameterizedTest
    @EnumSource
    void quotesAndWildcardsStayData(Dialect dialect) {
        List<String> texts = List.of(
                "it's",
                "\"q\"",
                "50%",
                "5_%",
                "5x%",
                "a\\b",
                "a\\",
                "!%",
                "%s",
                "?",
                "'); drop table sapwood.nodes; --");
        try (MirroredStore store = new MirroredStore(dialect, folder, "{}")) {
            texts.forEach(text -> store.load(
                    text + "/" + text,
                    "<a_b xmlns:n='urn:%s'><aXb/>%s</a_b>".formatted(text.replace("'", "&apos;"), text)));
            store.advance();
            for (String text : texts) {
                for (String query : List.of(
                        "count(/*[. = $text])",
                        "count(doc($name))",
                        "count(collection($text))",
                        "count(/a_b[starts-with(., $text)]/a_b)",
                        "/*[contains(., $text)]",
                        "/*[ends-with(., $text)]",
                        "<a b='{$text}'>{/*[. >= $text]/string()}</a>")) {
                    ObjectNode request = TestQueries.request(query);
                    request.putObject("variables").put("text", text).put("name", text + "/" + text);
                    assertThat(store.natively(request)).contains("\"value\"");
                    store.assertAgree(request);
                }
            }
            assertThat(store.sql("sapwood:search('5_*')/string()"))
                    .isEqualTo(store.queries.text("sapwood:search('5_*')/string()"));
        }
    }

    @Test
    void explainShowsTheSqlWithItsParametersApart() {
        try (MirroredStore store = library(Dialect.H2)) {
            String reply = store.sql(
                    TestQueries.request("//book[field = 'Joinery']/title").put("explain", true), ResultFormat.JSON);
            String sql = Json.parse(reply.getBytes(UTF_8)).path("sql").asText();
            assertThat(sql)
                    .contains("sapwood.nodes", "cast(? as varchar)")
                    .containsOnlyOnce("Joinery")
                    .endsWith("-- parameters: [\"Joinery\"]");
        }
    }

    @Test
    void whatIsOutsideTheGrammarIsRefusedByName() {
        String refusals = """
                1 + count(//book) => arithmetic
                if (//book) then 1 else 2 => an if expression
                //book ! title => the operator !
                //book | //entry => a union
                //book intersect //entry => intersect
                //book except //entry => except
                some $b in //book satisfies $b/title => the quantifier some
                every $b in //book satisfies $b/title => the quantifier every
                //book[1] is //book[2] => a comparison of nodes
                1 to count(//book) => a range
                //book[1]/price cast as xs:double => a cast
                //book castable as xs:double => castable as
                //book instance of element() => instance of
                try { //book } catch * { 1 } => try and catch
                //title/following-sibling::* => the axis following-sibling
                sum(//price) => the function sum
                for $b in //book order by $b/title return $b => the clause order by
                for $b at $i in //book return $i => a positional variable
                for $i in (1, 2) return $i => for over anything but one sequence of stored nodes
                //book[count(author)] => a computed position
                element {//book[1]/field} {} => an element with a computed name
                attribute {//book[1]/field} {} => an attribute with a computed name
                <a b='{string-join(//last, ",")}'/> => the function string-join
                <!--note--> => a constructor of comment()
                declare function local:f() { 1 }; 2 => a function declaration
                declare variable $v := 1; $v => a variable that is declared with a value
                doc(//book[1]/title) => a computed name of a document
                <a>1</a> = 1 => the value of a constructed node""";
        try (MirroredStore store = library(Dialect.H2)) {
            SoftAssertions all = new SoftAssertions();
            refusals.lines()
                    .map(line -> line.split(" => "))
                    .forEach(refusal -> all.assertThatThrownBy(() -> store.sql(refusal[0]))
                            .as(refusal[0])
                            .hasFieldOrPropertyWithValue("code", "not-translatable")
                            .hasMessageContaining(refusal[1] + "."));
            all.assertAll();
        }
    }

    private MirroredStore library(Dialect dialect) {
        MirroredStore store = new MirroredStore(dialect, folder, "{\"blockSize\": 8}");
        store.load("books.xml", BOOKS).load("reviews.xml", REVIEWS).advance();
        return store;
    }
}
