package io.sapwood.client;

import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** What must hold for a write to happen. If it does not, the write fails with {@code version-mismatch}. Immutable. */
public final class Conditions {
    private static final Conditions NONE = new Conditions(null, null, null);

    private final @Nullable String ifMatch;
    private final @Nullable String ifNoneMatch;
    private final @Nullable String key;

    private Conditions(@Nullable String ifMatch, @Nullable String ifNoneMatch, @Nullable String key) {
        this.ifMatch = ifMatch;
        this.ifNoneMatch = ifNoneMatch;
        this.key = key;
    }

    /** The write happens whatever is there. */
    public static Conditions none() {
        return NONE;
    }

    /** The document is at this version. */
    public static Conditions ifVersion(long version) {
        return new Conditions("\"" + version + "\"", null, null);
    }

    /** There is no document of that name. */
    public static Conditions ifAbsent() {
        return new Conditions(null, "*", null);
    }

    /**
     * Uses this key instead of a new one for each write. The same write with the same key, even from another program, gets the
     * first reply and changes nothing.
     */
    public Conditions idempotencyKey(String key) {
        return new Conditions(ifMatch, ifNoneMatch, key);
    }

    Request addTo(Request request) {
        return request.header("If-Match", ifMatch)
                .header("If-None-Match", ifNoneMatch)
                .header(Request.IDEMPOTENCY_KEY, key == null ? newKey() : key);
    }

    /** A key must be unique but need not be secret, and a UUID's SecureRandom takes longer to start than a write takes. */
    private static String newKey() {
        return Long.toHexString(System.currentTimeMillis()) + "-" + Long.toHexString(System.nanoTime()) + "-"
                + Long.toHexString(ThreadLocalRandom.current().nextLong());
    }
}
