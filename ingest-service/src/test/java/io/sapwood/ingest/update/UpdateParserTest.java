package io.sapwood.ingest.update;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.xml.Transcript;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.fuzz.Fuzzer;
import io.sapwood.model.node.Name;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Update;
import io.sapwood.model.wire.UpdatePart;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UpdateParserTest {
    private static final String ALL = """
            {"namespaces": {"x": "urn:x", "": "urn:d"}, "ops": [
              {"op": "insert", "target": "/r", "position": "before", "xml": "t<a x:k='1'/>&amp;<!--c-->"},
              {"op": "set", "target": "//@k", "value": "水\\n"},
              {"op": "set-attribute", "target": "//a", "name": "plain", "value": ""},
              {"op": "rename", "node": 12, "name": "x:b"},
              {"op": "replace", "target": "//b", "xml": " only text "},
              {"op": "delete", "target": "//c", "optional": true}]}
            """;

    private final UpdateParser parser = parser(Limits.DEFAULTS);

    @Test
    void readsEveryOperation() {
        Update update = parser.parse(ALL.getBytes(UTF_8));
        List<Operation> ops = update.getOperationsList();
        assertThat(update.getNamespacesMap()).isEqualTo(Map.of("x", "urn:x", "", "urn:d"));
        assertThat(ops)
                .extracting(op -> op.getKind().name())
                .containsExactly("INSERT", "SET", "SET_ATTRIBUTE", "RENAME", "REPLACE", "DELETE");
        assertThat(ops.get(0).getPlace()).isEqualTo(Operation.Place.BEFORE);
        assertThat(Transcript.of(ops.get(0).getContentList())).isEqualTo("'t' <a{urn:d} @x:k{urn:x}=1 > '&' !c");
        assertThat(ops.get(1).getValue()).isEqualTo("水\n");
        assertThat(Name.of(ops.get(2).getName())).isEqualTo(Name.of("plain"));
        assertThat(ops.get(3).getNode()).isEqualTo(12);
        assertThat(Name.of(ops.get(3).getName())).isEqualTo(new Name("x", "urn:x", "b"));
        assertThat(Transcript.of(ops.get(4).getContentList())).isEqualTo("' only text '");
        assertThat(ops.get(5).getOptional()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ` `                          | `' '`
            a                            | `'a'`
            <![CDATA[<]]>a               | `'<a'`
            <a/> <b/>                    | `<a > ' ' <b >`
            <a/>&#10;x                   | `<a > '\\nx'`
            <?xml version='1.0'?><a/>    | <a >
            <?p d?>                      | ?p=d
            ]]                           | `']]'`
            ï                            | `'ï'`
            ïs long enough               | `'ïs long enough'`
            \uFEFFkept as it is          | `'\uFEFFkept as it is'`
            """)
    void takesAnyBalancedContentAsAFragment(String xml, String nodes) {
        assertThat(Transcript.of(parser.parse(inserting(xml)).getOperations(0).getContentList()))
                .isEqualTo(nodes.replace("\\n", "\n"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<a>",
                "</a>",
                "<p:a/>",
                "<!DOCTYPE a><a/>",
                "a & b",
                "&e;",
                "\u0001",
                "a\uD800",
                "<a b='\uFFFF'/>",
                "<",
                "<!--",
                "&",
                "<![CDATA[",
                "]]>"
            })
    void placesAFaultInsideItsFragment(String xml) {
        SapwoodException error = refusal(inserting("<ok/>\n\n" + xml));
        assertThat(error.code()).isEqualTo("malformed-xml");
        assertThat(error.getMessage()).startsWith("Operation 1: In \"xml\": ");
        assertThat(error.line()).isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            7                                                                 | must be an object
            {"op": "add", "target": "/r"}                                     | not "add"
            {"op": "delete"}                                                  | either "target"
            {"op": "delete", "target": "/r", "node": 1}                       | either "target"
            {"op": "delete", "target": " "}                                   | is empty
            {"op": "delete", "node": -1}                                      | whole number
            {"op": "delete", "node": 1, "value": "v"}                         | no field "value"
            {"op": "set", "node": 1}                                          | "value" is missing
            {"op": "set", "node": 1, "value": 3}                              | must be a string
            {"op": "set", "node": 1, "value": "\\u0000"}                      | U+0000
            {"op": "set", "node": 1, "value": "\\ud800"}                      | U+D800
            {"op": "insert", "node": 1, "xml": ""}                            | holds no node
            {"op": "insert", "node": 1, "xml": "<a/>", "position": "into"}    | first, last, before or after
            {"op": "rename", "node": 1, "name": "1a"}                         | not a legal XML name
            {"op": "rename", "node": 1, "name": "a:"}                         | not a legal XML name
            {"op": "set-attribute", "node": 1, "name": "xmlns", "value": ""}  | namespace declaration
            {"op": "rename", "node": 1, "name": "xmlns:p"}                    | namespace declaration
            """)
    void namesAndPlacesABadOperation(String operation, String cause) {
        SapwoodException error =
                refusal(("{\"ops\": [{\"op\": \"delete\", \"node\": 1},\n  " + operation + "]}").getBytes(UTF_8));
        assertThat(error.code()).isEqualTo("bad-operation");
        assertThat(error.getMessage()).startsWith("Operation 2: ").contains(cause);
        assertThat(List.of(error.line(), error.column())).containsExactly(2, 3);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                          | must be a JSON object
            []                                          | must be a JSON object
            {}                                          | "ops" is missing
            {"ops": []}                                 | at least one
            {"ops": [}                                  | malformed
            {"ops": [], "ops": []}                      | Duplicate
            {"operations": []}                          | no field "operations"
            {"namespaces": {"a b": "u"}, "ops": []}     | not a legal prefix
            {"namespaces": {"p": ""}, "ops": []}        | empty namespace
            {"namespaces": {"xml": "u"}, "ops": []}     | only to each other
            """)
    void refusesABadRequest(String json, String cause) {
        SapwoodException error = refusal(json.getBytes(UTF_8));
        assertThat(error.status()).isEqualTo(400);
        assertThat(error.getMessage()).contains(cause);
        assertThat(error.line()).isEqualTo(1);
    }

    @Test
    void refusesJsonThatWouldGrowInMemory() {
        byte[] brackets = ("{\"ops\": [" + "[],".repeat(100) + "[]]}").getBytes(UTF_8);
        assertThatThrownBy(() ->
                        parser(Limits.DEFAULTS.with(Limit.UPDATE_TOKENS, 100)).parse(brackets))
                .hasMessageContaining(Limit.UPDATE_TOKENS.setting());

        String rename = "{\"op\": \"rename\", \"node\": 1, \"name\": \"p:a\"}";
        byte[] longUris = ("{\"namespaces\": {\"p\": \"" + "u".repeat(4_000) + "\"}, \"ops\": ["
                        + (rename + ",").repeat(99) + rename + "]}")
                .getBytes(UTF_8);
        assertThatThrownBy(() ->
                        parser(Limits.DEFAULTS.with(Limit.UPDATE_BYTES, 20_000)).parse(longUris))
                .hasMessageContainingAll("Operation", Limit.UPDATE_BYTES.setting());
    }

    @Test
    void cutsALargeUpdateIntoPartsThatJoinAgain() throws InvalidProtocolBufferException {
        Update update = parser.parse(inserting("<a>" + "x".repeat(1_200_000) + "</a>"));
        List<UpdatePart> parts = UpdateParts.of(update);
        assertThat(UpdateParts.needed(update)).isTrue();
        assertThat(parts).extracting(UpdatePart::getLast).containsExactly(false, false, true);
        assertThat(Update.parseFrom(ByteString.copyFrom(
                        parts.stream().map(UpdatePart::getData).toList())))
                .isEqualTo(update);
    }

    @Test
    void givesOnlyAnUpdateOrAClearErrorForDamagedJson() {
        Fuzzer.run(
                10_000,
                List.of(ALL.getBytes(UTF_8)),
                json -> parser.parse(json).getOperationsList().forEach(op -> Transcript.of(op.getContentList())),
                UpdateParserTest::isBadRequest);
    }

    @Test
    void soDoesARecordOfTheTopic() {
        String address = "{`collection`: `c`, `document`: `a/b.xml`, `id`: 7, `ifMatch`: 3, `idempotencyKey`: `k`, ";
        Fuzzer.run(
                10_000,
                Stream.of(ALL.substring(1), "`ops`: [{`op`: `delete`, `node`: 1}]}")
                        .map(rest -> (address + rest).replace('`', '"').getBytes(UTF_8))
                        .toList(),
                json -> new StreamedUpdate(parser).read(json, NodeEvent.newBuilder()),
                UpdateParserTest::isBadRequest);
    }

    private static boolean isBadRequest(Throwable thrown) {
        return thrown instanceof SapwoodException error && error.status() == 400;
    }

    private SapwoodException refusal(byte[] json) {
        return catchThrowableOfType(SapwoodException.class, () -> parser.parse(json));
    }

    private static byte[] inserting(String xml) {
        String escaped = xml.chars()
                .mapToObj(c -> c >= ' ' && c < 0x80
                        ? Character.toString(c)
                        : "\\u" + HexFormat.of().toHexDigits((char) c))
                .collect(Collectors.joining());
        return ("{\"ops\": [{\"op\": \"insert\", \"node\": 1, \"xml\": \"" + escaped + "\"}]}").getBytes(UTF_8);
    }

    private static UpdateParser parser(Limits limits) {
        return new UpdateParser(limits, new XmlParser(limits));
    }
}
