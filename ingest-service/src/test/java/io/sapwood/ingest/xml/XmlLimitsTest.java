package io.sapwood.ingest.xml;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.model.error.SapwoodException;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class XmlLimitsTest {
    private final Parsing parsing = new Parsing();

    @Test
    void expandsAnEntityThatEveryElementUses() {
        assertThat(parsing.nodes("<!DOCTYPE r [<!ENTITY e '&#233;'>]><r>" + "<a>&e;</a>".repeat(170_000) + "</r>"))
                .isEqualTo("<r " + "<a 'é' > ".repeat(170_000) + ">");
    }

    @Test
    void takesDeepNestingWithANamespaceOnEveryLevel() {
        String xml = repeat(50_000, i -> "<p0:a xmlns:p" + i + "='urn:" + i + "'>") + "</p0:a>".repeat(50_000);
        assertThat(parsing.nodes(xml)).endsWith("<p0:a{urn:0} ns:p49999=urn:49999" + " >".repeat(50_000));
    }

    @Test
    void takesManyDistinctNames() {
        assertThat(parsing.nodes("<r>" + repeat(100_000, i -> "<n" + i + " xmlns='urn:" + i + "'/>") + "</r>"))
                .isEqualTo("<r " + repeat(100_000, i -> "<n" + i + "{urn:" + i + "} ns:=urn:" + i + " > ") + ">");
    }

    @Test
    void takesValuesLargerThanARecord() {
        String huge = "é水🌲x".repeat(1_000_000);
        String nodes = parsing.nodes("<r a='" + huge + "'>" + huge + "</r>");
        assertThat(nodes.equals("<r @a=" + huge + " '" + huge + "' >")).isTrue();
    }

    static Stream<Arguments> bombs() {
        String big = "<!ENTITY big '" + "x".repeat(100_000) + "'>";
        String parameters = "<!ENTITY % p0 'xxxxxxxxxx'>"
                + repeat(
                        12,
                        i -> "<!ENTITY % d" + i + " \"<!ENTITY &#37; p" + (i + 1) + " '"
                                + ("&#37;p" + i + ";").repeat(10) + "'>\">%d" + i + ";");
        return Stream.of(
                Arguments.of("laughs", laughs("lol"), "<r>&e12;</r>"),
                Arguments.of("empty laughs", laughs(""), "<r>&e12;</r>"),
                Arguments.of("laughs of elements", laughs("<a/>"), "<r>&e12;</r>"),
                Arguments.of("laughs in an attribute", laughs("lol"), "<r a='&e12;'/>"),
                Arguments.of("laughs in a default", laughs("lol") + "<!ATTLIST r a CDATA '&e12;'>", "<r/>"),
                Arguments.of("one large entity", big, "<r>" + "<a>&big;</a>".repeat(100_000) + "</r>"),
                Arguments.of(
                        "one large default",
                        big + "<!ATTLIST a b CDATA '&big;'>",
                        "<r>" + "<a/>".repeat(100_000) + "</r>"),
                Arguments.of("parameter entities", parameters, "<r/>"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource
    void bombs(String kind, String subset, String body) {
        SapwoodException error = parsing.refusal("<!DOCTYPE r [" + subset + "]>" + body);
        assertThat(error.code()).as(kind).isEqualTo("limit-exceeded");
        assertThat(error.getMessage()).containsPattern("max-(expansion|dtd)-");
    }

    @Test
    void stopsADtdThatComputesWithoutEnd() {
        String subset = "<!ENTITY % p0 '" + " ".repeat(100_000) + "'>"
                + repeat(12, i -> "<!ENTITY % p" + (i + 1) + " '" + ("&#37;p" + i + ";").repeat(10) + "'>") + "%p12;";
        assertThat(new Parsing(Limit.DTD_MILLIS, 100).refusal("<!DOCTYPE r [" + subset + "]><r/>"))
                .hasMessageContaining(Limit.DTD_MILLIS.setting());
    }

    static Stream<Arguments> namesTheLimitThatWasPassed() {
        String filler = "x".repeat(200_000);
        return Stream.of(
                Arguments.of(Limit.DOCUMENT_BYTES, "<r>" + filler + "</r>"),
                Arguments.of(Limit.TEXT_BYTES, "<r>" + "x".repeat(21) + "</r>"),
                Arguments.of(Limit.MARKUP_BYTES, "<r a='" + filler + "'/>"),
                Arguments.of(Limit.MARKUP_BYTES, "<r><?p " + filler + "?></r>"),
                Arguments.of(Limit.MARKUP_BYTES, "<" + filler + "/>"),
                Arguments.of(Limit.DEPTH, "<a>".repeat(21) + "</a>".repeat(21)),
                Arguments.of(Limit.ATTRIBUTES, "<r" + repeat(21, i -> " a" + i + "=''") + "/>"),
                Arguments.of(Limit.NAMES, "<r>" + repeat(20, i -> "<n" + i + "/>") + "</r>"),
                Arguments.of(Limit.NAME_CHARS, "<" + "n".repeat(21) + "/>"),
                Arguments.of(Limit.TOTAL_NAME_CHARS, "<eleven-long><ten-longer/></eleven-long>"),
                Arguments.of(
                        Limit.ENTITY_DEPTH,
                        "<!DOCTYPE r [<!ENTITY e21 ''>" + repeat(21, i -> "<!ENTITY e" + i + " '&e" + (i + 1) + ";'>")
                                + "]><r>&e0;</r>"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource
    void namesTheLimitThatWasPassed(Limit limit, String xml) {
        SapwoodException error = new Parsing(limit, 20).refusal(xml);
        assertThat(error.status()).isEqualTo(413);
        assertThat(error.getMessage()).contains("limit of 20 ", limit.setting());
    }

    @Test
    void doesNotCountTextAsMarkup() {
        String filler = "x".repeat(500_000);
        assertThat(new Parsing(Limit.MARKUP_BYTES, 20).nodes("<r>" + filler + "<![CDATA[" + filler + "]]></r>"))
                .hasSize(1_000_007);
    }

    @Test
    void refusesAContentModelTooDeepForTheStack() {
        String model = "(".repeat(100_000) + "a" + ")".repeat(100_000);
        assertThat(parsing.refusal("<!DOCTYPE r [<!ELEMENT r " + model + ">]><r/>")
                        .status())
                .isEqualTo(413);
    }

    private static String laughs(String seed) {
        return "<!ENTITY e0 '" + seed + "'>"
                + repeat(12, i -> "<!ENTITY e" + (i + 1) + " '" + ("&e" + i + ";").repeat(10) + "'>");
    }

    private static String repeat(int count, IntFunction<String> piece) {
        return IntStream.range(0, count).mapToObj(piece).collect(Collectors.joining());
    }
}
