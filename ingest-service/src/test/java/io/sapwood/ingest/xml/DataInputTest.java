package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.model.error.SapwoodException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataInputTest {
    private static final String TREES =
            "<csv <record <name 'Ash' > <height '9' > > <record <name 'Oak' > <height > > >";

    private final Parsing parsing = new Parsing();

    @Test
    void jsonBecomesWhatJsonToXmlMakes() {
        assertThat(json("a.json", "{\"a\": [1.50, true, null, \"\", \"<é>\"], \"a\": {}}"))
                .isEqualTo("<map ns:=FN <array @key=a <number '1.50' > <boolean 'true' > <null > <string >"
                        + " <string '<é>' > > <map @key=a > >");
        assertThat(json("a.json", "{\"\\u0000\": \"\\\\\\b\\ud800\"}"))
                .isEqualTo("<map ns:=FN <string @escaped-key=true @key=\\u0000 @escaped=true '\\\\\\u0008\\uD800' > >");
        assertThat(json("a.jsonl", "1\n{}\n")).isEqualTo("<array ns:=FN <number '1' > <map > >");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "name,height\nAsh,9\nOak,\n",
                "\uFEFFname;height\r\nAsh;9\r\n\r\n;\r\nOak;",
                "name\theight\rAsh\t9\rOak\t\r",
                "name, height\n\"Ash\", \"9\"\nOak, \n",
                "sep=:\nname:height\nAsh:9\nOak:\n",
                "\n\"name\", height ,,\n\"Ash\",\"9\",,\nOak,\"\",,\n"
            })
    void csvBecomesRecordsHoweverItWasSaved(String csv) {
        assertThat(parsing.named("a.csv").nodes(csv)).isEqualTo(TREES);
        assertThat(parsing.nodes(("\uFEFF" + csv.replace("\uFEFF", "")).getBytes(UTF_16LE)))
                .isEqualTo(TREES);
    }

    @Test
    void headingsAndValuesStayAsWritten() {
        assertThat(parsing.named("a.csv").nodes("Price, EUR;2031;;a;a;xmlns\n1,5; 007;\"x;\n\"\"y\"\"\";=1;b;c\n"))
                .isEqualTo("<csv @Price__EUR=Price, EUR @_2031=2031 @a_2=a @xmlns_2=xmlns <record <Price__EUR '1,5' >"
                        + " <_2031 ' 007' > <entry 'x;\n\"y\"' > <a '=1' > <a_2 'b' > <xmlns_2 'c' > > >");
    }

    @Test
    void theRequestOutranksTheName() {
        assertThat(parsing.written(Map.of("separator", ";"), "text/csv; header=absent")
                        .nodes("a,b;c"))
                .isEqualTo("<csv <record <entry 'a,b' > <entry 'c' > > >");
        assertThat(parsing.written(Map.of("format", "csv"), "application/json").nodes("<a>\n1"))
                .isEqualTo("<csv @_a_=<a> <record <_a_ '1' > > >");
        assertThatThrownBy(() -> Notation.of(Map.of("format", "yaml"), null)).hasMessageContaining("yaml");
    }

    @Test
    void xmlIsXmlWhateverItIsCalled() {
        assertThat(parsing.named("a.csv").nodes("\uFEFF\n<a/>")).isEqualTo("<a >");
        assertThat(parsing.written(Map.of(), "application/json").nodes("<a/>")).isEqualTo("<a >");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            a.json => [1,~2,] => malformed-json => 2 => comma
            a.json => {"a": [1 => malformed-json => 1 => end-of-input
            a.json => {}~{} => malformed-json => 2 => jsonl
            a.json => `` => malformed-json => 1 => ends before
            a.csv => a,b~"1~1",2~~3,4,5~ => malformed-csv => 5 => is 3 here, but 2 in line 1
            a.csv => Trees~a;b~1;2~ => malformed-csv => 2 => title
            a.csv => Trees,~a,b~1,2~ => malformed-csv => 2 => title
            a.csv => a,b~1,2~Total~ => malformed-csv => 3 => footer
            a.csv => a,b~1,"2~3,4~ => malformed-csv => 2 => quote
            a.csv => a,b;c~1,2;3~ => malformed-csv => 1 => --separator
            a.csv => ~ => malformed-csv => 1 => empty
            """)
    void aFaultIsNamedWithItsLine(String name, String text, String code, int line, String words) {
        SapwoodException error = parsing.named(name).refusal(text.replace('~', '\n'));
        assertThat(error.code() + " " + error.line()).isEqualTo(code + " " + line);
        assertThat(error.getMessage()).contains(words);
    }

    @Test
    void theLimitsOfXmlHold() {
        assertThat(new Parsing(Limit.DEPTH, 3).named("a.json").refusal("[[[[]]]]"))
                .hasMessageContaining("max-depth");
        assertThat(new Parsing(Limit.TEXT_BYTES, 3).named("a.json").refusal("\"four\""))
                .hasMessageContaining("max-text-bytes");
        assertThat(new Parsing(Limit.COLUMNS, 2).named("a.csv").refusal("a,b,c"))
                .hasMessageContaining("max-columns");
        assertThat(new Parsing(Limit.MARKUP_BYTES, 10).named("a.csv").refusal("a\n\"" + "x".repeat(200_000)))
                .hasMessageContaining("max-markup-bytes");
    }

    private String json(String name, String json) {
        String namespace = "http://www.w3.org/2005/xpath-functions";
        return parsing.named(name)
                .nodes(json)
                .replace("{" + namespace + "}", "")
                .replace(namespace, "FN");
    }
}
