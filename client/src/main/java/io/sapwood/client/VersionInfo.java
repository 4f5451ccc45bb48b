package io.sapwood.client;

import java.time.Instant;
import java.util.Optional;

/** A version in a document's history. Immutable. */
public final class VersionInfo extends Answer {
    VersionInfo(Json json) {
        super(json);
    }

    public long version() {
        return json.number("version");
    }

    /** One of {@code stored}, {@code updated} and {@code deleted}. */
    public String kind() {
        return json.text("kind");
    }

    /** When it was written, unless that was by a release without history. */
    public Optional<Instant> time() {
        return json.optionalText("time").map(Instant::parse);
    }

    /** The token of its write, for {@link SapwoodCollection#at}, unless that was by a release without history. */
    public Optional<String> token() {
        return json.optionalText("token");
    }
}
