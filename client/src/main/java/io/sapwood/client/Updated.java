package io.sapwood.client;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The receipt for an updating query, which is durable by now. Immutable. */
public final class Updated extends Answer {
    Updated(Json json) {
        super(json);
    }

    /** How many documents it changed. */
    public long changed() {
        return json.number("changed");
    }

    /** The new versions of up to 1,000 of them, by name. The map is the caller's. */
    public Map<String, Long> versions() {
        Map<String, Long> versions = new LinkedHashMap<>();
        for (Json document : json.list("documents")) {
            versions.put(document.text("document"), document.number("version"));
        }
        return versions;
    }

    /** What it passed to {@code sapwood:output}. */
    public List<Item> items() {
        return json.list("items", Item::new);
    }

    /** The point in the collection's history just after the write. */
    public String token() {
        return json.text("token");
    }
}
