package io.sapwood.client;

import java.util.List;

/** The receipt for a write, which is durable by now. Immutable. */
public final class Written extends Answer {
    Written(Json json) {
        super(json);
    }

    /** The document's version after the write, or 0 if it was of something else. */
    public long version() {
        return json.number("version");
    }

    /** The point in the collection's history just after the write. */
    public String token() {
        return json.text("token");
    }

    /** Whether the document that was sent equals the stored one, so that there is no new version. */
    public boolean isUnchanged() {
        return json.flag("unchanged");
    }

    /** How many nodes the operations of a patch applied to. */
    public long matched() {
        return json.number("matched");
    }

    /** What did not stop the write but may be a mistake, such as a DTD that is missing. */
    public List<String> warnings() {
        return json.texts("warnings");
    }
}
