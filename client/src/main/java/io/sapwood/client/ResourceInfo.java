package io.sapwood.client;

/** A resource in a listing. Immutable. */
public final class ResourceInfo extends Answer {
    ResourceInfo(Json json) {
        super(json);
    }

    public String name() {
        return json.text("name");
    }

    public long bytes() {
        return json.number("bytes");
    }
}
