package io.sapwood.client;

import java.util.List;

/** A write to one document, or the word that some writes can no longer be told. Immutable. */
public final class Change extends Event {
    Change(String type, String id, Json data) {
        super(type, id, data);
    }

    /** Whether writes have been missed, so that a copy of the collection must be read anew. Then it names no document. */
    public boolean isReset() {
        return type().equals("reset");
    }

    public String document() {
        return json.text("document");
    }

    public long version() {
        return json.number("version");
    }

    /** One of {@code stored}, {@code updated} and {@code deleted}. */
    public String kind() {
        return json.text("kind");
    }

    /** What was done, each with its {@code op} and the ids of its {@code nodes}. Empty if the whole document is new or gone. */
    public List<Json> operations() {
        return json.list("ops");
    }

    /** Whether more changes of the same transaction follow. */
    public boolean hasMore() {
        return json.flag("more");
    }
}
