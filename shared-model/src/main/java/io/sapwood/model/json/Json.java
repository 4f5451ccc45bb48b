package io.sapwood.model.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.wire.Problem;
import io.sapwood.model.wire.Written;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;

/** The one JSON mapper, and the JSON forms that HTTP and the public topics share. */
public final class Json {
    /** Requests are limited by size before they are parsed, so a string may be as long as its request. */
    public static final ObjectMapper MAPPER = new ObjectMapper(JsonFactory.builder()
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxStringLength(Integer.MAX_VALUE)
                            .build())
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private Json() {}

    /** Parses UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. No bytes give a missing node. */
    public static JsonNode parse(byte[] json) {
        try {
            return MAPPER.readTree(json);
        } catch (JsonProcessingException e) {
            throw malformed(e);
        } catch (IOException e) {
            throw ErrorCode.MALFORMED_JSON.error("The JSON is not in UTF-8: " + e.getMessage());
        }
    }

    /** The parser's complaint, in words for the one who wrote the JSON. */
    public static SapwoodException malformed(JsonProcessingException e) {
        JsonLocation at = Objects.requireNonNullElse(e.getLocation(), JsonLocation.NA);
        String cause = e.getOriginalMessage()
                .replaceAll(
                        "(?s) \\((start marker|for \\w+ starting) at .*|: enable `.*| \\(not recognized as one .*| \\(bound as .*",
                        "");
        boolean comma =
                cause.matches("Unexpected character \\(\'[]}]\'.*(expected a (valid )?value|start field name).*");
        return ErrorCode.MALFORMED_JSON.error(
                "The JSON is malformed: " + cause + (comma ? ". Is there a comma before it?" : ""),
                at.getLineNr(),
                at.getColumnNr());
    }

    /** With escapes for all that is not ASCII. So it survives UTF-8 even if it holds half a surrogate pair. */
    public static String ascii(JsonNode json) {
        try {
            return MAPPER.writer().with(JsonWriteFeature.ESCAPE_NON_ASCII).writeValueAsString(json);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    public static ObjectNode of(Written written) {
        ObjectNode json = object().put("version", written.getVersion())
                .put("token", written.getToken())
                .put("matched", written.getMatched())
                .put("relabeled", written.getRelabeled())
                .put("blocksWritten", written.getBlocksWritten());
        if (written.getUnchanged()) {
            json.put("unchanged", true);
        }
        written.getBlocksList()
                .forEach(block -> json.withArrayProperty("blocks").add(block));
        written.getWarningsList()
                .forEach(warning -> json.withArrayProperty("warnings").add(warning));
        return json;
    }

    public static ObjectNode of(Problem problem) {
        ObjectNode json = object().put("status", problem.getStatus())
                .put("code", problem.getCode())
                .put("detail", problem.getDetail());
        return problem.getLine() > 0 ? json.put("line", problem.getLine()).put("column", problem.getColumn()) : json;
    }
}
