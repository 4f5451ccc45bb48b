package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.store.tree.Position;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryEngineTest extends QueryFixture {
    private static final String A = "<r xmlns:p=\"urn:p\"><p:a x=\"1\">one &amp; \"two\"</p:a><b/><!--c--><?d e?></r>";

    @BeforeAll
    void load() {
        store.load("more/c.xml", "<r><b>3</b></r>");
        store.load("b.xml", "<r><b>1</b><b>2</b></r>");
        store.load("a.xml", A);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            string-join(//b, ',') => ,1,2,3
            string-join((//b)[last()] | (//b)[2], ',') => 1,3
            string-join((/) ! document-uri(), ' ') => a.xml b.xml more/c.xml
            count(//b[/r/b = '2']) => 2
            let $n := <n>NaN</n> return string-join(($n > 1, 1 <= $n, $n < 1, $n != 1, $n > 'M'), ' ') => false false false true true
            declare function local:f($a, $b) { $a >= $b }; count((1, 2e0, 'A')[local:f(<n>NaN</n>, .)]) => 1
            declare variable $all := //b; count($all) => 4
            declare function local:all() { //b }; count(local:all()) => 4
            declare context item := doc('b.xml'); count(//b) => 2
            <n at="{count(//b)}"/> => <n at="4"/>
            doc('b.xml')/r/b[2] is (//b)[3] => true
            count(collection()), count(collection('more')) => `3\\n1`
            uri-collection()[3] => more/c.xml
            doc-available('b.xml') and not(doc-available('z.xml')) => true
            //*:a => <p:a xmlns:p="urn:p" x="1">one &amp; "two"</p:a>
            <n>{//*:a}</n> => <n><p:a xmlns:p="urn:p" x="1">one &amp; "two"</p:a></n>
            <n xmlns="urn:n">{(//*:b)[2]}</n> => <n xmlns="urn:n"><b xmlns="">1</b></n>
            //*:a/(@x, text()) => `1\\none & "two"`
            map {'a': [1, 'x/y']} => {"a":[1,"x/y"]}
            """)
    void answers(String query, String expected) {
        assertThat(queries.text(query)).isEqualTo(expected.replace("\\n", "\n"));
    }

    @Test
    void aNamedDocumentIsTheContextItem() {
        assertThat(queries.text(
                        request("count(//b), count(r/b), count(collection())").put("document", "b.xml")))
                .isEqualTo("2\n2\n3");
        assertThat(failure(() -> queries.text(request("1").put("document", "z.xml")))
                        .code())
                .isEqualTo("document-not-found");
    }

    @Test
    void itemsSayWhatTheyAreAndWhereTheyCameFrom() {
        assertThat(queries.json(request("/, //@x, 1.5, <n>\"\\</n>, text {'<'}").put("document", "a.xml")))
                .isEqualTo(json("""
                        {"items": [
                          {"type": "document", "value": "%s", "document": "a.xml", "node": 0},
                          {"type": "attribute", "value": "1", "name": "x", "document": "a.xml", "node": 4},
                          {"type": "xs:decimal", "value": "1.5"},
                          {"type": "element", "value": "<n>\\"\\\\</n>"},
                          {"type": "text", "value": "<"}], "more": false}
                        """.formatted(A.replace("\"", "\\\""))));
    }

    @Test
    void aPageEndsTheEvaluation() {
        ObjectNode endless = request("for $i in 1 to 2000000000 return <n>{$i}</n>");
        JsonNode page = queries.json(endless.put("offset", 2).put("limit", 2));
        assertThat(page.findValuesAsText("value")).containsExactly("<n>3</n>", "<n>4</n>");
        assertThat(page.get("more").booleanValue()).isTrue();
        assertThat(queries.json(request("1, 2").put("limit", 2)).get("more").booleanValue())
                .isFalse();
        assertThat(queries.json(request("1").put("limit", 0))).isEqualTo(json("{\"items\": [], \"more\": true}"));
    }

    @Test
    void variablesAndNamespacesComeFromTheRequest() {
        assertThat(queries.text(json("""
                        {"query": "declare variable $n as xs:integer external; $n + sum($all), //x:a/@x = $x:v, <n a='{$m?k}'/>",
                         "variables": {"n": "5", "all": [1, 2], "x:v": "1", "m": {"k": true}},
                         "namespaces": {"x": "urn:p"}}
                        """))).isEqualTo("8\ntrue\n<n a=\"true\"/>");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            {} => "query" is missing
            {"query": "1", "limt": 1} => no field "limt"
            {"query": "1", "limit": -1} => "limit" must be
            {"query": "1", "engine": "prolog"} => no engine "prolog"
            {"query": "1", "variables": {"$a": 1}} => without the $
            {"query": "1", "namespaces": {"xml": "urn:x"}} => cannot be bound
            """)
    void aBadRequestNamesItsFault(String body, String fault) {
        SapwoodException error = failure(() -> queries.text(json(body)));
        assertThat(error.status()).isEqualTo(400);
        assertThat(error).hasMessageContaining(fault);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            1 +\\n  ] => 400 XPST0003 2:3
            1,\\n$nope => 400 XPST0008 2:1
            1,\\n  nope() => 400 XPST0017 2:3
            1,\\n  doc('z.xml') => 422 FODC0002 2:7
            r/b => 422 XPDY0002 1:2
            """)
    void anErrorHasItsCodeAndItsPlace(String query, String expected) {
        SapwoodException error = failure(() -> queries.text(query.replace("\\n", "\n")));
        assertThat(error.status() + " " + error.code() + " " + error.line() + ":" + error.column())
                .isEqualTo(expected);
    }

    @Test
    void aTargetSelectsDistinctNodesInDocumentOrder() {
        assertThat(select("//b, //x:a[. != 'a&b'], /, //b")).containsExactly(Position.ROOT, 2, 5);
        assertThat(failure(() -> select("count(//b)")).code()).isEqualTo("bad-target");
        assertThat(failure(() -> select("parse-xml('<a/>')")).code()).isEqualTo("bad-target");
        assertThat(failure(() -> select("doc('b.xml')")).code()).isEqualTo("FODC0002");
        SapwoodException error = failure(() -> select("/r/\n b[]"));
        assertThat(error.code() + " " + error.line() + ":" + error.column()).isEqualTo("XPST0003 2:4");
    }

    private long[] select(String xpath) {
        return store.read(collection ->
                queries.engine().select(collection.open("a.xml"), store.settings(), xpath, Map.of("x", "urn:p")));
    }

    private static SapwoodException failure(ThrowingCallable call) {
        return catchThrowableOfType(SapwoodException.class, call);
    }

    private static JsonNode json(String text) {
        return Json.parse(text.getBytes(UTF_8));
    }
}
