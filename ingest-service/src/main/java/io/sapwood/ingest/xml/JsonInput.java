package io.sapwood.ingest.xml;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.io.IOException;
import java.io.Reader;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads JSON as the elements that {@code fn:json-to-xml} makes of it. */
final class JsonInput {
    private static final String NAMESPACE = "http://www.w3.org/2005/xpath-functions";
    private static final Name KEY = Name.of("key");

    /** {@link Meter} and {@link DataNodes} keep the limits. */
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private final JsonParser parser;
    private final DataNodes nodes;
    private @Nullable String key;

    private JsonInput(JsonParser parser, DataNodes nodes) {
        this.parser = parser;
        this.nodes = nodes;
    }

    /** @param lines whether any number of values follow one another, which become the members of one array */
    static void read(Reader characters, boolean lines, DataNodes nodes) throws IOException {
        try (JsonParser parser = FACTORY.createParser(characters)) {
            JsonInput input = new JsonInput(parser, nodes);
            if (lines) {
                input.readLines();
            } else {
                input.readValue();
            }
        } catch (JsonProcessingException e) {
            throw Json.malformed(e);
        }
    }

    private void readLines() throws IOException {
        start("array");
        while (parser.nextToken() != null) {
            take(parser.currentToken());
        }
        nodes.end();
    }

    private void readValue() throws IOException {
        do {
            if (parser.nextToken() == null) {
                throw malformed("The JSON ends before its value.");
            }
            take(parser.currentToken());
        } while (nodes.depth() > 0);
        if (parser.nextToken() != null) {
            throw malformed("A second JSON value follows the first. For a value a line, use the format jsonl.");
        }
    }

    private void take(JsonToken token) throws IOException {
        JsonLocation at = parser.currentTokenLocation();
        nodes.at(at.getLineNr(), at.getColumnNr());
        switch (token) {
            case FIELD_NAME -> key = parser.currentName();
            case START_OBJECT -> start("map");
            case START_ARRAY -> start("array");
            case END_OBJECT, END_ARRAY -> nodes.end();
            case VALUE_STRING -> scalar("string", parser.getText());
            case VALUE_TRUE, VALUE_FALSE -> scalar("boolean", parser.getText());
            case VALUE_NULL -> scalar("null", "");
            default -> scalar("number", parser.getText());
        }
    }

    private void scalar(String type, String text) {
        start(type);
        nodes.text(legal(text, "escaped"));
        nodes.end();
    }

    private void start(String type) {
        nodes.start(new Name("", NAMESPACE, type));
        if (nodes.depth() == 1) {
            nodes.leaf(NodeKind.NAMESPACE, Name.NONE, NAMESPACE);
        }
        if (key != null) {
            nodes.leaf(NodeKind.ATTRIBUTE, KEY, legal(key, "escaped-key"));
            key = null;
        }
    }

    /** What XML cannot hold keeps its escapes, and an attribute says so, as in the standard. */
    private String legal(String text, String attribute) {
        if (text.codePoints().allMatch(XmlCharacters::isLegal)) {
            return text;
        }
        nodes.leaf(NodeKind.ATTRIBUTE, Name.of(attribute), "true");
        StringBuilder escaped = new StringBuilder();
        text.codePoints().forEach(next -> {
            if (next == '\\') {
                escaped.append("\\\\");
            } else if (XmlCharacters.isLegal(next)) {
                escaped.appendCodePoint(next);
            } else {
                escaped.append(String.format(Locale.ROOT, "\\u%04X", next));
            }
        });
        return escaped.toString();
    }

    private SapwoodException malformed(String detail) {
        JsonLocation at = parser.currentTokenLocation();
        return ErrorCode.MALFORMED_JSON.error(detail, Math.max(at.getLineNr(), 1), Math.max(at.getColumnNr(), 1));
    }
}
