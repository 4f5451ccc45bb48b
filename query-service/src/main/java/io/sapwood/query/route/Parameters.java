package io.sapwood.query.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.edge.call.Call;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Fields;
import io.sapwood.model.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parameters in a request's query string. An unknown one is an error, so that a typing slip changes no answer. */
final class Parameters {
    private final Map<String, String> values;

    Parameters(Call call, String... known) {
        values = call.parameters();
        for (String name : values.keySet()) {
            if (!name.equals("after") && !List.of(known).contains(name)) {
                throw ErrorCode.BAD_REQUEST.error("There is no parameter \"" + name + "\" here. There are: "
                        + Stream.concat(Stream.of(known), Stream.of("after")).collect(Collectors.joining(", ")) + ".");
            }
        }
    }

    /** The token that every read may carry. */
    @Nullable
    String after() {
        return values.get("after");
    }

    @Nullable
    String optional(String name) {
        return values.get(name);
    }

    String string(String name, String absent) {
        return Objects.requireNonNullElse(values.get(name), absent);
    }

    /** An empty object if absent. */
    JsonNode json(String name) {
        return Json.parse(string(name, "{}").getBytes(UTF_8));
    }

    /** A JSON object of strings, empty if absent. */
    Map<String, String> stringMap(String name) {
        JsonNode holder = Json.object().set(name, json(name));
        return new Fields(holder, "The parameter", ErrorCode.BAD_REQUEST, List.of(name)).stringMap(name);
    }

    /** False if absent. */
    boolean flag(String name) {
        String value = string(name, "false");
        return switch (value) {
            case "true", "" -> true;
            case "false" -> false;
            default ->
                throw ErrorCode.BAD_REQUEST.error("\"" + name + "\" must be true or false, not \"" + value + "\".");
        };
    }

    /** The number of a version. */
    OptionalLong version(String name) {
        String value = values.get(name);
        if (value != null && !value.matches("\\d{1,18}")) {
            throw ErrorCode.BAD_REQUEST.error(
                    "\"" + name + "\" must be the number of a version, not \"" + value + "\".");
        }
        return value == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(value));
    }

    /** A whole number from 0. */
    int count(String name, int absent) {
        String value = values.get(name);
        if (value != null && !value.matches("\\d{1,9}")) {
            throw ErrorCode.BAD_REQUEST.error("\"" + name + "\" must be a whole number from 0, not \"" + value + "\".");
        }
        return value == null ? absent : Integer.parseInt(value);
    }
}
