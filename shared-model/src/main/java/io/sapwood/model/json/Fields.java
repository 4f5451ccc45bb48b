package io.sapwood.model.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.error.ErrorCode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The fields of a JSON object from a caller. An unknown field or a wrong type is an error; null is absence. */
public final class Fields {
    private final JsonNode object;
    private final ErrorCode onError;

    /** {@code what} names the object in messages, such as "The query request". */
    public Fields(JsonNode object, String what, ErrorCode onError, List<String> known) {
        this.object = object;
        this.onError = onError;
        if (!object.isObject()) {
            throw onError.error(what + " must be a JSON object.");
        }
        object.fieldNames().forEachRemaining(name -> {
            if (!known.contains(name)) {
                throw onError.error(
                        what + " has no field \"" + name + "\". Its fields are " + String.join(", ", known) + ".");
            }
        });
    }

    public boolean has(String name) {
        return object.hasNonNull(name);
    }

    public String string(String name) {
        return required(name, JsonNode::isTextual, "a string").textValue();
    }

    public @Nullable String optionalString(String name) {
        return has(name) ? string(name) : null;
    }

    public boolean bool(String name, boolean absent) {
        return has(name) ? required(name, JsonNode::isBoolean, "true or false").booleanValue() : absent;
    }

    public long number(String name, long min, long max, long absent) {
        if (!has(name)) {
            return absent;
        }
        Predicate<JsonNode> fits = value -> value.canConvertToExactIntegral()
                && value.canConvertToLong()
                && value.longValue() >= min
                && value.longValue() <= max;
        return required(name, fits, "a whole number from " + min + (max == Long.MAX_VALUE ? "" : " to " + max))
                .longValue();
    }

    public List<JsonNode> array(String name) {
        return required(name, JsonNode::isArray, "an array").valueStream().toList();
    }

    /** An array of strings, empty if absent. */
    public List<String> strings(String name) {
        if (!has(name)) {
            return List.of();
        }
        JsonNode array = required(name, value -> value.isArray() && allText(value), "an array of strings");
        return array.valueStream().map(JsonNode::textValue).toList();
    }

    /** An object, empty if absent. */
    public JsonNode object(String name) {
        return has(name) ? required(name, JsonNode::isObject, "an object") : Json.object();
    }

    /** An object whose values are strings, empty if absent. */
    public Map<String, String> stringMap(String name) {
        Map<String, String> map = new LinkedHashMap<>();
        if (has(name)) {
            required(name, value -> value.isObject() && allText(value), "an object of strings")
                    .forEachEntry((key, value) -> map.put(key, value.textValue()));
        }
        return map;
    }

    private static boolean allText(JsonNode container) {
        return container.valueStream().allMatch(JsonNode::isTextual);
    }

    private JsonNode required(String name, Predicate<JsonNode> fits, String expected) {
        if (!has(name)) {
            throw onError.error("\"" + name + "\" is missing. It must be " + expected + ".");
        }
        JsonNode value = object.get(name);
        if (!fits.test(value)) {
            throw onError.error("\"" + name + "\" must be " + expected + ", not " + value + ".");
        }
        return value;
    }
}
