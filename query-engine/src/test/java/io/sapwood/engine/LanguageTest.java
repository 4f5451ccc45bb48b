package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import java.time.Duration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** URIs, collations, other languages and JSON. */
class LanguageTest extends QueryFixture {
    private static final String UCA = "http://www.w3.org/2013/collation/UCA";

    @BeforeAll
    void load() {
        store.load("trees.xml", "<r><tree id='a'><height>9</height></tree><tree id='b'/></r>");
        store.load("my guide/é.xml", "<r xml:base='http://example.org/a/'><e xml:base='b/'/></r>");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "guide",
                "a b",
                "a%20b",
                "100%",
                "100%25",
                "c#",
                "why?",
                "x:y",
                "[1]",
                "한글",
                "e\u0301 %",
                "a+b",
                "{\"|^`<>}",
                " a  b"
            })
    void linksResolveWhateverTheName(String folder) {
        store.load(
                folder + "/map.xml",
                "<map xml:base='topics/'><ref href='prune it.xml'/><ref href='prune%20it.xml#top'/></map>");
        store.load(folder + "/topics/prune it.xml", "<topic/>");

        String answer = queries.text(request("""
                        every $ref in //ref satisfies doc(resolve-uri($ref/@href, base-uri($ref))) is doc($topic),
                        count(//ref/doc(resolve-uri(@href, base-uri()))), count(doc(base-uri(/)) | doc(document-uri(/)) | (/))""")
                .put("document", folder + "/map.xml")
                .set("variables", Json.object().put("topic", folder + "/topics/prune it.xml")));

        assertThat(answer).isEqualTo("true\n1\n1");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            base-uri((//tree)[1]) => trees.xml
            doc('my guide/é.xml') ! concat(base-uri(), ' ', document-uri()) => my guide/é.xml my guide/é.xml
            base-uri(//e) => http://example.org/a/b/
            resolve-uri('../c d.xml', 'a/b/c.xml') => a/c d.xml
            resolve-uri('c', 'http://example.org/a/b') => http://example.org/a/c
            doc-available('sapwood:/my%20guide/%C3%A9.xml') => true
            contains('Müller', 'muller', 'UCA?strength=primary') => true
            contains('Müller', 'muller', 'UCA?strength=secondary') => false
            starts-with('Élan vital', 'ELAN', 'UCA?strength=1') and ends-with('ababa', 'ABA', 'UCA?strength=1') => true
            starts-with('Élan', 'lan', 'UCA?strength=1') or ends-with('Élan', 'la', 'UCA?strength=1') => false
            substring-before('Herr Müller kam', 'MULLER', 'UCA?strength=1') || substring-after('aÄb', 'aa', 'UCA?strength=1') => Herr b
            contains('a-b c', 'abc', 'UCA?alternate=blanked') and contains('', '-', 'UCA?alternate=blanked') => true
            string-join(sort(('z', 'ä', 'b'), 'UCA?lang=sv')) || string-join(sort(('z', 'ä', 'b'), 'UCA?lang=de')) => bzääbz
            string-join(for $s in ('a10', 'a9') order by $s collation 'UCA?numeric=yes' return $s) => a9a10
            string-join(sort(('a', 'A'), 'UCA?caseFirst=upper')) => Aa
            string-join(sort(('a', 'α'), 'UCA?reorder=Grek,Latn')) => αa
            count(distinct-values(('Muller', 'müller', 'Miller'), 'UCA?strength=primary;unknown=1')) => 2
            collation-key('a', 'UCA') lt collation-key('B', 'UCA') => true
            format-date(xs:date('2031-03-09'), '[D] [MNn] [Y]', 'de', (), ()) => 9 März 2031
            format-date(xs:date('2031-03-09'), '[FNn], [D1o] [MNn,*-3]', 'de-DE', (), ()) => Sonntag, 9. Mär
            format-date(xs:date('2031-03-01'), '[Fn] [D1o] [Mn]', 'fr', (), ()) => samedi 1er mars
            format-date(xs:date('2031-03-09'), '[D] [Mn]', 'ru', (), ()) => 9 марта
            format-date(xs:date('2031-03-09'), '[D1o] [MNn]') => 9th March
            format-date(xs:date('2031-03-09'), '[MNn]', 'zz', (), ()) => [Language: en]March
            format-integer(21, 'w', 'de') || ' ' || format-integer(0, 'Ww', 'fr') => einundzwanzig Zéro
            format-integer(3, 'w;o', 'de') || ' ' || format-integer(3, 'w;o(-er)', 'de') => dritte dritter
            array {//tree ! map {'h': number(height)}} => [{"h":9},{"h":null}]
            [1e0 div 0, (1, 2), (), (//tree/@id)[1], true#0] => ["INF",[1,2],null,"a","fn:true#0"]
            """)
    void answers(String query, String expected) {
        assertThat(queries.text(query.replace("'UCA", "'" + UCA))).isEqualTo(expected);
    }

    @Test
    void aCollationThatMustNotFallBackIsRefused() {
        assertThatThrownBy(() -> queries.text("compare('a', 'b', '" + UCA + "?strength=vast;fallback=no')"))
                .isInstanceOfSatisfying(
                        SapwoodException.class,
                        error -> assertThat(error.code()).isEqualTo("FOCH0002"));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            contains(string-join((1 to 400000) ! 'a'), string-join((1 to 200000) ! 'a') || 'b', 'UCA') => query-timeout
            compare(string-join((1 to 2000) ! '&#x301;&#x316;'), 'a', 'UCA?normalization=yes') => query-too-large
            """)
    void collationsKeepToTheLimits(String query, String code) {
        Duration timeout = code.equals("query-timeout") ? Duration.ofSeconds(1) : Duration.ofMinutes(1);
        try (TestQueries hurried = new TestQueries(store, new QueryLimits(timeout))) {
            assertThatThrownBy(() -> hurried.text(query.replace("'UCA", "'" + UCA)))
                    .isInstanceOfSatisfying(
                            SapwoodException.class,
                            error -> assertThat(error.code()).isEqualTo(code));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "for $t in doc('trees.xml')//tree where (try { xs:double($t) } catch * { () }) = 9 or $t/@id = 'b' return $t/@id",
                "for $t in doc('trees.xml')//tree let $keep := boolean((try { xs:double($t) } catch * { () }) = 9 or $t/@id = 'b') where $keep return $t/@id",
                "function() { for $t in doc('trees.xml')//tree where $t/@id = 'b' or (try { xs:double($t) } catch * { () }) = 9 order by $t/@id return $t/@id }()"
            })
    void aConditionMayUseItsVariableInsideAndOutsideATry(String query) {
        assertThat(queries.text(query)).isEqualTo("a\nb");
        assertThat(queries.text(request(query).put("indexes", false))).isEqualTo("a\nb");
    }

    @Test
    void aFunctionThatIsLookedUpChecksItsContextItem() {
        assertThatThrownBy(() -> queries.text("1 ! function-lookup(xs:QName('fn:generate-id'), 0)()"))
                .isInstanceOfSatisfying(
                        SapwoodException.class,
                        error -> assertThat(error.code()).isEqualTo("XPTY0004"));
    }
}
