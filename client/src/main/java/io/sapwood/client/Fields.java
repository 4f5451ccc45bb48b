package io.sapwood.client;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The named parts of a request, which a route takes as a JSON object or as parameters. Immutable. */
record Fields(Map<String, @Nullable Object> values) {
    static final Fields NONE = new Fields(Map.of());

    static Fields of(Json object) {
        return object.value() instanceof Map<?, ?> map ? new Fields(copy(map)) : NONE;
    }

    /** Null changes nothing. */
    Fields with(String name, @Nullable Object value) {
        return value == null ? this : new Fields(put(values, name, value));
    }

    Fields without(String name) {
        Map<String, @Nullable Object> rest = copy(values);
        rest.remove(name);
        return new Fields(rest);
    }

    /** Adds an entry to the field that is an object. */
    Fields withEntry(String name, String key, @Nullable Object value) {
        return with(name, put(of(json().get(name)).values, key, value));
    }

    Json json() {
        return new Json(values);
    }

    /** An object goes as its JSON. */
    Request asParametersOf(Request request) {
        values.forEach((name, value) -> request.parameter(name, value instanceof Map ? new Json(value) : value));
        return request;
    }

    private static Map<String, @Nullable Object> put(Map<?, ?> map, String key, @Nullable Object value) {
        Map<String, @Nullable Object> result = copy(map);
        result.put(key, value);
        return result;
    }

    private static Map<String, @Nullable Object> copy(Map<?, ?> map) {
        Map<String, @Nullable Object> copy = new LinkedHashMap<>();
        map.forEach((key, value) -> copy.put(String.valueOf(key), value));
        return copy;
    }
}
