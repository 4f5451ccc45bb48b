package io.sapwood.client;

import org.jspecify.annotations.Nullable;

/** Something that the server has said, with a method for each of its usual fields. Immutable. */
public abstract class Answer {
    final Json json;

    Answer(Json json) {
        this.json = json;
    }

    /** All its fields, as the HTTP API names them. */
    public final Json json() {
        return json;
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Answer answer && getClass() == answer.getClass() && json.equals(answer.json);
    }

    @Override
    public final int hashCode() {
        return json.hashCode();
    }

    /** Its JSON. */
    @Override
    public final String toString() {
        return json.toString();
    }
}
