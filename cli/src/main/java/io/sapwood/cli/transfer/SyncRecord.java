package io.sapwood.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.client.Content;
import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import io.sapwood.client.SapwoodCollection;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/**
 * What earlier syncs have sent. It is a resource of the collection, so it serves every copy of the folder, and goes when the
 * collection does. Thread-safe.
 *
 * <p>A sync that is killed cannot record what it has sent. So before its first document it lists an idempotency key of its own
 * as {@code unfinished}, by which the next sync can ask the server.
 *
 * <pre>{"format": 1, "sent": {"documents/a.xml": "DIGEST VERSION", "resources/a.xsl": "DIGEST DIGEST"}}</pre>
 */
final class SyncRecord {
    static final String NAME = ".sapwood-sync";

    private static final int FORMAT = 1;
    private static final int DIGEST_BYTES = 15;
    private static final int MAX_UNFINISHED = 8;
    private static final int ENTRY_BYTES = 48;
    private static final int MAX_BYTES = 7 << 20;

    /**
     * One document or resource on both sides. Either is empty where there is none.
     *
     * @param file the digest of the file
     * @param stored the version of the document, or the digest of the resource
     */
    record State(String file, String stored) {}

    private final SapwoodCollection collection;
    private final Map<String, String> sent = new ConcurrentSkipListMap<>();
    private final String key =
            "sync-" + Long.toHexString(ThreadLocalRandom.current().nextLong());
    private List<String> earlierKeys = List.of();
    private boolean begun;
    private volatile boolean changed;

    SyncRecord(SapwoodCollection collection) {

        this.collection = collection;
    }

    /** Closes the stream. */
    static String digest(InputStream content) throws IOException {
        try (content) {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            new DigestInputStream(content, digest).transferTo(OutputStream.nullOutputStream());
            return Base64.getEncoder().encodeToString(Arrays.copyOf(digest.digest(), DIGEST_BYTES));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }

    /** Refuses paths that one resource could not list. */
    static void checkRoom(Collection<String> paths) {
        if (paths.stream()
                        .mapToLong(path -> path.getBytes(UTF_8).length + ENTRY_BYTES)
                        .sum()
                > MAX_BYTES) {
            throw Failure.of(
                    "limit-exceeded", "These are more files than sync can keep a record of. Use \"sapwood load\".");
        }
    }

    void read() {
        Json json;
        try {
            json = Json.parse(collection.getResource(NAME).text());
        } catch (IOException notJson) {
            json = new Json(null);
        }
        if (json.number("format") != FORMAT || !(json.get("sent").value() instanceof Map<?, ?> entries)) {
            throw Failure.of(
                    "file-error",
                    "The resource " + NAME + " is damaged, or from a later release. Delete it, and sync with --force.");
        }
        entries.forEach((path, state) -> sent.put(String.valueOf(path), String.valueOf(state)));
        earlierKeys = json.list("unfinished").stream()
                .limit(MAX_UNFINISHED)
                .map(each -> String.valueOf(each.value()))
                .toList();
    }

    /** Each is what follows the collection in an address. */
    Set<String> paths() {
        return sent.keySet();
    }

    State get(String path) {
        String state = sent.getOrDefault(path, "");
        int space = state.indexOf(' ');
        return space < 0 ? new State("", "") : new State(state.substring(0, space), state.substring(space + 1));
    }

    void put(String path, State state) {
        if (!state.equals(get(path))) {
            changed = true;
            sent.compute(path, (key, old) -> state.file().isEmpty() ? null : state.file() + " " + state.stored());
        }
    }

    /** The keys of the syncs that did not finish since the last that did, newest first. */
    List<String> earlierKeys() {
        return earlierKeys;
    }

    /** The idempotency key for this sync's documents, which is on record by then. */
    synchronized String key() {
        if (!begun) {
            store(unfinished(true));
            begun = true;
        }
        return key;
    }

    /** @param finished whether every name has been settled */
    synchronized void write(boolean finished) {
        if (changed || (finished && (begun || !earlierKeys.isEmpty()))) {
            store(finished ? List.of() : unfinished(begun));
        }
    }

    private List<String> unfinished(boolean withOwn) {
        return withOwn ? Stream.concat(Stream.of(key), earlierKeys.stream()).toList() : earlierKeys;
    }

    private void store(List<String> unfinished) {
        Json json = new Json(new TreeMap<>(Map.of("format", FORMAT, "sent", sent, "unfinished", unfinished)));
        collection.putResource(NAME, Content.of(json.toString()));
    }
}
