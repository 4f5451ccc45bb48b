package io.sapwood.client;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Operations on one document, each of which sees those before it. Immutable: each method returns a changed copy. */
public final class Patch {
    /** Kept as text, so that the server's word on a fault in it has the right line and column. */
    private final String text;

    private Patch(String text) {
        this.text = text;
    }

    /** These operations, in this order. */
    public static Patch of(Operation... operations) {
        List<Json> ops = new ArrayList<>();
        for (Operation operation : operations) {
            ops.add(operation.fields.json());
        }
        return new Patch(new Json(Map.of("ops", ops)).toString());
    }

    /** A patch in JSON, as {@link #toString} gives it. The server checks it. */
    public static Patch parse(String json) {
        return new Patch(json);
    }

    /** Binds a variable of the targets, as {@link Query#variable} does. */
    public Patch variable(String name, @Nullable Object value) {
        return withEntry("variables", name, value);
    }

    /** Binds a prefix for targets, fragments and names. The empty one sets the default namespace of elements. */
    public Patch namespace(String prefix, String uri) {
        return withEntry("namespaces", prefix, uri);
    }

    /** The operations, each with its {@code op}, its {@code target} and its other fields. */
    public List<Json> operations() {
        return json().list("ops");
    }

    /** The patch in JSON. */
    @Override
    public String toString() {
        return text;
    }

    private Patch withEntry(String field, String key, @Nullable Object value) {
        return new Patch(Fields.of(json()).withEntry(field, key, value).json().toString());
    }

    private Json json() {
        try {
            return Json.parse(text);
        } catch (IOException e) {
            throw Failure.of("malformed-json", "The patch is not JSON: " + e.getMessage());
        }
    }
}
