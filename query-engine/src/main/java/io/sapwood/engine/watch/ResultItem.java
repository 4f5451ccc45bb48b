package io.sapwood.engine.watch;

import java.util.List;

/**
 * One item of a standing query's result.
 *
 * @param json as the query route gives it
 * @param document with {@code node}, what a stored node is known by; empty for any other item
 */
public record ResultItem(String json, String document, long node) {
    /** Equal for two items that are one thing, perhaps in different states. */
    Object identity() {
        return document.isEmpty() ? json : List.of(document, node);
    }

    /** The JSON with the item's place in its result. */
    String at(int index) {
        return "{\"index\":" + index + "," + json.substring(1);
    }
}
