package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.TestStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A query reaches nothing outside the database, and cannot take the server down. */
class SandboxTest {
    private static final int DEPTH = 10_000;
    private static final String ENDLESS =
            "count(for $i in 1 to 2000000000, $j in 1 to 2000000000 where $i * $j < 0 return 1)";

    private static TestStore store;
    private static TestQueries queries;
    private static TestQueries hurried;
    private static Path secret;

    @BeforeAll
    static void load(@TempDir Path folder) throws IOException {
        secret = Files.writeString(folder.resolve("secret.xml"), "<secret>swordfish</secret>");
        store = new TestStore(folder.resolve("store"), Settings.DEFAULTS);
        store.load("deep.xml", "<d>".repeat(DEPTH) + "core" + "</d>".repeat(DEPTH));
        store.load("wide.xml", "<r>" + "<n>1</n>".repeat(40_000) + "</r>");
        queries = new TestQueries(store, QueryLimits.defaults().withTimeout(Duration.ofMinutes(10)));
        hurried = new TestQueries(store, QueryLimits.defaults().withTimeout(Duration.ofMillis(150)));
    }

    @AfterAll
    static void close() {
        queries.close();
        hurried.close();
        store.close();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            doc('FILE') => FODC0002
            function-lookup(xs:QName('fn:doc'), 1)('FILE') => FODC0002
            collection('FILE/..') => FODC0002
            uri-collection('FILE/..') => FODC0002
            unparsed-text('FILE') => FOUT1170
            unparsed-text-lines('FILE') => FOUT1170
            json-doc('FILE') => FOUT1170
            parse-xml('<!DOCTYPE a [<!ENTITY e SYSTEM "FILE">]><a>&amp;e;</a>') => FODC0006
            parse-xml('<!DOCTYPE a [<!ENTITY % e SYSTEM "FILE"> %e;]><a/>') => FODC0006
            import module namespace m = 'urn:m' at 'FILE'; 1 => XQST0059
            declare namespace o = 'http://www.w3.org/2010/xslt-xquery-serialization'; declare option o:parameter-document 'FILE'; 1 => FODC0002
            transform(map {'stylesheet-location': 'FILE'}) => FODC0002
            load-xquery-module('urn:m', map {'location-hints': 'FILE'}) => XPST0017
            Q{http://saxon.sf.net/}doc('FILE', map {}) => XPST0017
            Q{java:java.lang.System}getProperty('user.home') => XPST0017
            compare('a', 'b', 'http://saxon.sf.net/collation?class=java.lang.String') => FOCH0002
            matches('a', 'a', ';j') => FORX0001
            """)
    void nothingOutsideCanBeRead(String query, String code) {
        SapwoodException error =
                failure(queries, query.replace("FILE", secret.toUri().toString()));
        assertThat(error.code()).isEqualTo(code);
        assertThat(error.getMessage()).doesNotContain("swordfish");
    }

    @Test
    void nothingOutsideCanBeSeen() {
        String query = """
                doc-available('FILE'), unparsed-text-available('FILE'), exists(environment-variable('PATH')),
                exists(available-environment-variables()), exists(function-lookup(xs:QName('fn:load-xquery-module'), 1))""";
        assertThat(queries.text(query.replace("FILE", secret.toUri().toString()))
                        .lines())
                .hasSize(5)
                .containsOnly("false");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                ENDLESS,
                "try { " + ENDLESS + " } catch * { 0 }",
                "sum(1 to 2000000000) + sum(2 to 2000000000)",
                "(1 to 1000)[. ! (1 to 1000) ! (1 to 1000) ! (1 to 1000) ! (. + 1) = 0]",
                "declare function local:f($n) { local:f($n + 1) }; local:f(0)",
                "declare function local:f($n) { if ($n < 2) then 1 else local:f($n - 1) + local:f($n - 2) }; local:f(90)",
                "declare variable $v := " + ENDLESS + "; $v",
                "let $f := function($f, $n) { if ($n = 0) then 0 else $f($f, $n - 1) + $f($f, $n - 1) } return $f($f, 80)",
                "declare function local:id($x) { $x, $x }; local:id(let $n := " + ENDLESS + " return $n + $n)",
                "matches('x' || string-join((1 to 900) ! 'a') || 'b!', '^x(.*)(.*)(.*)(.*)(.*)(.*)\\1b$')",
                "count(//n[count(following::n[following::n = 2]) > 0])",
                "(//n ! xs:anyURI(.)) = (//n ! (. || 'x')), (//n ! xs:anyURI(.)) = (//n ! (. || 'y'))"
            })
    void anEndlessQueryMeetsTheTimeLimit(String query) {
        assertThat(failure(hurried, query).code()).isEqualTo("query-timeout");
    }

    @Test
    void aTargetMeetsTheTimeLimitToo() {
        assertThatThrownBy(() -> store.read(collection -> hurried.engine()
                        .select(
                                collection.open("wide.xml"),
                                store.settings(),
                                "//n[some $i in 1 to 2000000000 satisfies $i < 0]",
                                Map.of())))
                .hasMessageContaining("time limit of 150 ms");
    }

    @Test
    void aCancelledQueryStops() {
        Cancellation cancellation = new Cancellation();
        OutputStream leaving = new ByteArrayOutputStream() {
            @Override
            public void write(byte[] bytes, int offset, int length) {
                cancellation.cancel();
            }
        };
        assertThatThrownBy(
                        () -> queries.run(request("1 to 20000, " + ENDLESS), ResultFormat.TEXT, leaving, cancellation))
                .hasMessage("The query was cancelled.");
    }

    @Test
    void aFailedWriteEndsTheQueryWithItsOwnException() {
        OutputStream broken = new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                throw new IOException("gone");
            }
        };
        JsonNode endless = request("declare function local:all() { <a>{1 to 2000000000}</a> }; local:all()");
        assertThatThrownBy(() -> queries.run(endless, ResultFormat.JSON, broken, new Cancellation()))
                .hasRootCauseMessage("gone");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            declare function local:f($n) { 1 + local:f($n + 1) }; local:f(0) => too deeply
            string-length(fold-left(1 to 40, 'x', function($s, $i) { $s || $s })) => string or table of more than
            let $k := string-join((1 to 1000) ! 'x') return string-length(string-join((1 to 2000000000) ! $k)) => string or table of more than
            count(fold-left(1 to 40, 1, function($s, $i) { $s, $s })) => sequence of more than
            fold-left(1 to 40, 3, function($n, $i) { $n * $n }) => number of more than
            count(reverse((1 to 2000000000) ! 'x')) => sequence of more than
            count(<a>{(1 to 2000000000) ! <b/>}</a>//b) => tree of more than
            count(<a>{(1 to 2000000) ! element {'n' || .} {}}</a>/*) => distinct names
            count((1 to 2000000000) ! QName('urn:' || ., 'a')) => distinct namespaces
            let $k := string-join((1 to 9000) ! 'x') return count(for $i in 1 to 2000000000 order by string-join(($k, $i)) return $i) => too much in memory
            """)
    void aGreedyQueryIsStoppedAndTheNextIsAnswered(String query, String cause) {
        SapwoodException error = failure(queries, query);
        assertThat(error.code()).isEqualTo("query-too-large");
        assertThat(error).hasMessageContaining(cause);
        assertThat(queries.text("count(<fresh xmlns='urn:fresh'/>/self::Q{urn:fresh}fresh)"))
                .isEqualTo("1");
    }

    @Test
    void aQueryNestedTooDeeplyToParseIsRefused() {
        assertThat(failure(queries, "(".repeat(200_000) + "1" + ")".repeat(200_000))
                        .code())
                .isEqualTo("query-too-large");
    }

    @Test
    void aTailCallNeedsNoStack() {
        assertThat(
                        queries.text(
                                "declare function local:f($n) { if ($n = 0) then 'done' else local:f($n - 1) }; local:f(300000)"))
                .isEqualTo("done");
    }

    @Test
    void aDeepDocumentCanBeQueriedAndCopied() {
        String xml = "<d>".repeat(DEPTH) + "core" + "</d>".repeat(DEPTH);
        String query = """
                count(//d), count(//d[d]/d), count(//d[not(d)]/ancestor::d), string(/), base-uri(//text()),
                count(<copy>{/}</copy>//d), string-length(serialize(/)), /d, <copy>{/d}</copy>""";
        for (boolean indexes : List.of(true, false)) {
            assertThat(queries.text(request(query).put("document", "deep.xml").put("indexes", indexes))
                            .lines())
                    .containsExactly(
                            "10000",
                            "9999",
                            "9999",
                            "core",
                            "deep.xml",
                            "10000",
                            "" + xml.length(),
                            xml,
                            "<copy>" + xml + "</copy>");
        }
    }

    private static SapwoodException failure(TestQueries on, String query) {
        return catchThrowableOfType(SapwoodException.class, () -> on.text(query));
    }
}
