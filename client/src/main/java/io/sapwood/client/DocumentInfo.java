package io.sapwood.client;

/** A document in a listing. Immutable. */
public final class DocumentInfo extends Answer {
    DocumentInfo(Json json) {
        super(json);
    }

    public String name() {
        return json.text("name");
    }

    public long version() {
        return json.number("version");
    }

    public long nodes() {
        return json.number("nodes");
    }
}
