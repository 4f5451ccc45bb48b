package io.sapwood.client;

/** A collection's settings and size. Immutable. */
public final class CollectionInfo extends Answer {
    CollectionInfo(Json json) {
        super(json);
    }

    public String name() {
        return json.text("name");
    }

    public Json settings() {
        return json.get("settings");
    }

    public long documents() {
        return json.number("documents");
    }

    public long nodes() {
        return json.number("nodes");
    }
}
