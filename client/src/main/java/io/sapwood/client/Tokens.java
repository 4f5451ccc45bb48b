package io.sapwood.client;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** For each collection, a token that covers all those that a client has been given. Thread-safe. */
final class Tokens {
    private static final String FORMAT = "v1-";

    /** Stands for the catalog among the partitions. */
    private static final long CATALOG = -1;

    private final Map<String, String> byCollection = new ConcurrentHashMap<>();

    void add(String collection, String token) {
        if (!token.isEmpty()) {
            byCollection.merge(collection, token, Tokens::both);
        }
    }

    @Nullable
    String of(String collection) {
        return byCollection.get(collection);
    }

    @Nullable
    String ofAll() {
        String all = null;
        for (String token : byCollection.values()) {
            all = all == null ? token : both(all, token);
        }
        return all;
    }

    /**
     * The token for the writes of both. {@code v1-3-0.17-2.5} is position 3 in the catalog, 17 in partition 0 and 5 in partition
     * 2. Of tokens in any other form, the newer is kept.
     */
    private static String both(String older, String newer) {
        TreeMap<Long, Long> positions = new TreeMap<>();
        if (!read(older, positions) || !read(newer, positions)) {
            return newer;
        }
        StringBuilder text = new StringBuilder(FORMAT);
        positions.forEach((partition, position) ->
                text.append(partition == CATALOG ? "" : "-" + partition + ".").append(position));
        return text.toString();
    }

    private static boolean read(String token, Map<Long, Long> positions) {
        if (!token.matches(FORMAT + "\\d{1,18}(-\\d{1,6}\\.\\d{1,18})*+")) {
            return false;
        }
        for (String part : token.substring(FORMAT.length()).split("-", -1)) {
            int dot = part.indexOf('.');
            positions.merge(
                    dot < 0 ? CATALOG : Long.parseLong(part.substring(0, dot)),
                    Long.parseLong(part.substring(dot + 1)),
                    Math::max);
        }
        return true;
    }
}
