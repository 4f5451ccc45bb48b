package io.sapwood.client;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value over plain maps, lists, strings, numbers, booleans and null. A missing field reads as null, the empty string or
 * zero. The value is not copied: any thread may read it, and none may change it.
 */
// It stands in for jackson-databind, which takes longer to start than a command takes to run.
public record Json(@Nullable Object value) {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    /** Reads one value. The stream stays the caller's. */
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

    static JsonParser parser(InputStream in) throws IOException {
        return FACTORY.createParser(in);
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

    /** The elements of an array, in a list that is the caller's. */
    public List<Json> list(String field) {
        return list(field, element -> element);
    }

    <T> List<T> list(String field, Function<Json, T> decoder) {
        List<T> elements = new ArrayList<>();
        if (get(field).value instanceof List<?> list) {
            for (Object element : list) {
                elements.add(decoder.apply(new Json(element)));
            }
        }
        return elements;
    }

    List<String> texts(String field) {
        return list(field, element -> String.valueOf(element.value));
    }

    Optional<String> optionalText(String field) {
        return has(field) ? Optional.of(text(field)) : Optional.empty();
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

    static @Nullable Object read(JsonParser parser) throws IOException {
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
        } else if (value instanceof Collection<?> elements) {
            generator.writeStartArray();
            for (Object element : elements) {
                write(generator, element);
            }
            generator.writeEndArray();
        } else if (value == null || value instanceof String || value instanceof Number || value instanceof Boolean) {
            generator.writeObject(value);
        } else {
            throw new IllegalArgumentException("JSON has no " + value.getClass().getName()
                    + ". Give a string, a number, a boolean, null, a list or a map.");
        }
    }
}
