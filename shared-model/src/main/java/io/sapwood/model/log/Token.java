package io.sapwood.model.log;

import io.sapwood.model.error.ErrorCode;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A point in the log that a read can wait for. Callers treat its text as opaque.
 *
 * @param catalog a position in the catalog topic
 * @param events for some partitions, a count of node events whose label changes must have been applied
 */
public record Token(long catalog, Map<Integer, Long> events) {
    /** That which everything has reached. */
    public static final Token START = ofCatalog(0);

    private static final Pattern CATALOG = Pattern.compile("v1-(\\d{1,18})");
    private static final Pattern PARTITION = Pattern.compile("\\G-(\\d{1,6})\\.(\\d{1,18})");

    public static Token ofCatalog(long position) {
        return new Token(position, Map.of());
    }

    public static Token parse(String text) {
        Matcher start = CATALOG.matcher(text);
        if (start.lookingAt()) {
            Map<Integer, Long> events = new HashMap<>();
            int end = start.end();
            for (Matcher part = PARTITION.matcher(text).region(end, text.length()); part.find(); end = part.end()) {
                events.put(Integer.parseInt(part.group(1)), Long.parseLong(part.group(2)));
            }
            if (end == text.length()) {
                return new Token(Long.parseLong(start.group(1)), events);
            }
        }
        throw ErrorCode.BAD_TOKEN.error(
                "\"" + text + "\" is not a token. Pass the \"token\" of a write's reply as it is.");
    }

    /** The point that has the writes of both. */
    public Token and(Token other) {
        Map<Integer, Long> both = new HashMap<>(events);
        other.events.forEach((partition, count) -> both.merge(partition, count, Math::max));
        return new Token(Math.max(catalog, other.catalog), both);
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder("v1-").append(catalog);
        new TreeMap<>(events)
                .forEach((partition, count) ->
                        text.append('-').append(partition).append('.').append(count));
        return text.toString();
    }
}
