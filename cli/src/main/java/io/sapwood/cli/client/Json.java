package io.sapwood.cli.client;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value over plain maps, lists and scalars. A missing field reads as null, the empty string or zero. This
 * stands in for jackson-databind, which takes longer to start than a command takes to run.
 */
public record Json(@Nullable Object value) {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    public static Json parse(InputStream in) throws IOException {
        JsonParser parser = FACTORY.createParser(in);
        parser.nextToken();
        return new Json(read(parser));
    }

    /** The text must be one value and no more. */
    public static Json parse(String text) throws IOException {
        JsonParser parser = FACTORY.createParser(text);
        parser.nextToken();
        Json json = new Json(read(parser));
        if (parser.nextToken() != null) {
            throw new JsonParseException(parser, "More follows the value");
        }
        return json;
    }

    /** Reads an object, handing over the elements of one array field as they arrive, and returns its other fields. */
    public static Json stream(InputStream in, String arrayField, Consumer<Json> elements) throws IOException {
        JsonParser parser = FACTORY.createParser(in);
        Map<String, @Nullable Object> others = new LinkedHashMap<>();
        parser.nextToken();
        for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
            if (parser.nextToken() == JsonToken.START_ARRAY && field.equals(arrayField)) {
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    elements.accept(new Json(read(parser)));
                }
            } else {
                others.put(field, read(parser));
            }
        }
        return new Json(others);
    }

    public Json get(String field) {
        return new Json(value instanceof Map<?, ?> map ? map.get(field) : null);
    }

    public boolean has(String field) {
        return get(field).value != null;
    }

    public String text(String field) {
        return Objects.toString(get(field).value, "");
    }

    public long number(String field) {
        return get(field).value instanceof Number number ? number.longValue() : 0;
    }

    public boolean flag(String field) {
        return get(field).value instanceof Boolean flag && flag;
    }

    public List<Json> list(String field) {
        List<Json> elements = new ArrayList<>();
        if (get(field).value instanceof List<?> list) {
            for (Object element : list) {
                elements.add(new Json(element));
            }
        }
        return elements;
    }

    @Override
    public String toString() {
        StringWriter text = new StringWriter();
        try (JsonGenerator generator = FACTORY.createGenerator(text)) {
            write(generator, value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static @Nullable Object read(JsonParser parser) throws IOException {
        JsonToken token = parser.currentToken();
        if (token == null) {
            throw new JsonParseException(parser, "There is no JSON value");
        }
        return switch (token) {
            case START_OBJECT -> {
                Map<String, @Nullable Object> fields = new LinkedHashMap<>();
                for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
                    parser.nextToken();
                    fields.put(field, read(parser));
                }
                yield fields;
            }
            case START_ARRAY -> {
                List<@Nullable Object> elements = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    elements.add(read(parser));
                }
                yield elements;
            }
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> parser.getNumberValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case VALUE_NULL -> null;
            default -> parser.getText();
        };
    }

    private static void write(JsonGenerator generator, @Nullable Object value) throws IOException {
        if (value instanceof Json json) {
            write(generator, json.value);
        } else if (value instanceof Map<?, ?> fields) {
            generator.writeStartObject();
            for (Map.Entry<?, ?> field : fields.entrySet()) {
                generator.writeFieldName(field.getKey().toString());
                write(generator, field.getValue());
            }
            generator.writeEndObject();
        } else if (value instanceof Iterable<?> elements) {
            generator.writeStartArray();
            for (Object element : elements) {
                write(generator, element);
            }
            generator.writeEndArray();
        } else {
            generator.writeObject(value);
        }
    }
}
