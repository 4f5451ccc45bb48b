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
import java.util.stream.Stream;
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
                sapwood:search('')
                declare variable $two external; //book[$two]/@id
                //*[self::last or self::first], //book/*[not(self::author)][1]
                //last/ancestor::*[1]/first, //price/preceding-sibling::*[1], //title/following-sibling::price
                //first[1]/following::last, //last[. = 'Hazel']/preceding::title, //@id/ancestor::*/name()
                (//title | //last)[position() < 4], //book/* except //author, //book[1]/* intersect //price
                //book[1] is //book[2], //book[1] << //book[2], //entry[1] >> //book[1]
                for $b in //book where some $x in $b/author, $y in $b/author satisfies $x << $y return $b/@id
                //book[every $a in author satisfies $a/first]/@id
                for $b in //book order by number($b/price) descending return $b/@id
                for $b in //book order by xs:double($b/price) empty greatest return $b/@id
                for $a in //author stable order by $a/first empty greatest, $a/last descending return <a>{$a/*}</a>
                for $b in //book order by $b/author return 1
                (for $t in //title order by $t descending return string($t))[position() = 2 to 3]
                for $a at $i in //author return concat($i, ':', $a)
                for $b in //book, $n in (1, 2) return <n>{$b/author[$n]/last/text()}</n>
                for $b in //book return if ($b/about) then <y>{count($b//subjects)}</y> else $b/title
                for $f in distinct-values(//field) return <f n='{$f}'>{//book[field = $f]/title}</f>
                sum(//book[position() < 3]/price), avg(//price), min(//price), max(//missing), sum(//missing)
                sum(//title)
                <a b='{string-join(//last, ",")}'/>
                //book[price * 2 + 1 > 20]/@id, //book[price div 0 > 1]/@id, //book[floor(price) = 31]/@id
                //book[count(author) mod 2 = 1]/@id, //book[count(*) idiv count(author) = 3]/@id
                //book[count(*) idiv count(about) = 3]
                //book[exactly-one(author)/last = 'Ash']
                //book[zero-or-one(author/last) = 'Ash']
                //book[string-length(title) = 9]/@id, //book[substring-after(title, ' ') = 'joins']/@id
                //book[substring-before(title, 'q') = '']/@id, //book[normalize-space() = 'x'], //*[name() = 'price']
                declare function local:net($p as xs:decimal) { $p div 1.19 }; //book[position() < 3]/local:net(price)
                declare function local:by($b) { $b/author/last }; //book[local:by(.) = 'Ash']/upper-case(title)
                declare variable $all := //book; count($all) + 1, $all ! string(@id)
                for $b in //book return if ($b/missing) then error() else 1""";
        String beyondH2 = """
                //author[last() - 1]/first
                //book[max(price) > 10]/@id, //book[min(author/last/string()) = 'Elm']/@id
                //book[sum(price) > 10]/@id, /*[avg(book[position() < 3]/price) = 20.25]/name()
                //book[sum(author/count(*)) = 3]/@id, //book[string-join(author/last, '+') = 'Oak+Elm']/@id
                //book[sum(title) > 1]""";
        try (MirroredStore store = library(dialect)) {
            SoftAssertions all = new SoftAssertions();
            Stream.of(queries, dialect == Dialect.H2 ? "" : beyondH2)
                    .flatMap(String::lines)
                    .forEach(query -> {
                        ObjectNode request = TestQueries.request(query);
                        request.putObject("variables")
                                .put("low", 10)
                                .put("two", 2)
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
    void whatCannotBeTranslatedIsRefusedByName() {
        String refusals = """
                //book[lower-case(title) = 'a'] => the function lower-case
                //book[matches(title, 'a+')] => the function matches
                //book[xs:decimal(price) > 1] => a cast
                //book[count(*) * 1.5 > 2] => arithmetic on decimals, other than in the result
                //book[price mod 2 = 1] => idiv or mod of doubles
                //book[count(*) = (1 to count(author)) ! (. * 2)] => a range
                //book[price castable as xs:date] => castable as
                //book[* instance of element()] => instance of
                try { //book } catch * { 1 } => try and catch
                deep-equal(//book, //entry) => the function deep-equal
                for $b in //book group by $f := $b/field return $f => the clause group by
                for $b in //book count $n return $n => the clause count
                for $x in (//book, //entry) order by $x/title return $x => put together from several
                //book/@id | //title => a set of attributes and other nodes
                element {//book[1]/field} {} => an element with a computed name
                attribute {//book[1]/field} {} => an attribute with a computed name
                <!--note--> => a constructor of comment()
                declare function local:f($n) { $n/* ! local:f(.) }; local:f(/*) => the function local:f
                declare variable $v := <a/>; $v, $v => a variable whose value is computed in the prolog
                doc(//book[1]/title) => a computed name of a document
                <a>{//book}</a>/book => a path from a constructed node
                <a>{//book}</a> = 'x' => the value of a constructed node""";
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
