package io.sapwood.ingest.update;

import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.NodeEvent;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Builds the {@link Conditions} of a write from what its caller gave. */
public final class Preconditions {
    private static final int MAX_KEY_CHARS = 256;
    private static final int MAX_TAGS = 1_000;
    private static final int FINGERPRINT_BYTES = 16;
    private static final Pattern VERSION = Pattern.compile("(\"?)(\\d{1,18})\\1");
    private static final Pattern OTHER_TAG = Pattern.compile("(W/)?\"[^\"]*\"");

    private Preconditions() {}

    /** Takes the values of If-Match, If-None-Match and Idempotency-Key, each null if absent. */
    public static Conditions of(@Nullable String ifMatch, @Nullable String ifNoneMatch, @Nullable String key) {
        Conditions.Builder conditions = Conditions.newBuilder();
        if (ifMatch != null) {
            addVersions(conditions.setMustExist(true), ifMatch);
        }
        if (ifNoneMatch != null) {
            if (!ifNoneMatch.strip().equals("*")) {
                throw ErrorCode.BAD_REQUEST.error("On a write, If-None-Match can only be *.");
            }
            conditions.setMustNotExist(true);
        }
        if (key != null) {
            if (key.isBlank() || key.length() > MAX_KEY_CHARS) {
                throw ErrorCode.BAD_REQUEST.error("An idempotency key has 1 to " + MAX_KEY_CHARS + " characters.");
            }
            conditions.setIdempotencyKey(key);
        }
        return conditions.build();
    }

    /** Starts the digest of a request of this kind. */
    public static MessageDigest digest(NodeEvent.BodyCase kind) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update((byte) kind.getNumber());
            return digest;
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("Every JDK has SHA-256", e);
        }
    }

    /** The conditions with the digest as their fingerprint. */
    public static Conditions sealed(Conditions conditions, MessageDigest digest) {
        return conditions.toBuilder()
                .setFingerprint(ByteString.copyFrom(digest.digest(), 0, FINGERPRINT_BYTES))
                .build();
    }

    /** The conditions with the fingerprint of this request, if they have a key that needs one. */
    public static Conditions sealed(Conditions conditions, NodeEvent.BodyCase kind, MessageLite request) {
        if (conditions.getIdempotencyKey().isEmpty()) {
            return conditions;
        }
        MessageDigest digest = digest(kind);
        digest.update(request.toByteArray());
        return sealed(conditions, digest);
    }

    /** A well-formed tag that is weak, or no version, is one that the document never has. */
    private static void addVersions(Conditions.Builder conditions, String ifMatch) {
        for (String item : ifMatch.split(",", MAX_TAGS)) {
            String tag = item.strip();
            Matcher version = VERSION.matcher(tag);
            if (version.matches()) {
                conditions.addVersions(Long.parseLong(version.group(2)));
            } else if (tag.equals("*")) {
                conditions.setAnyVersion(true);
            } else if (!OTHER_TAG.matcher(tag).matches()) {
                throw ErrorCode.BAD_REQUEST.error(
                        "If-Match takes versions as the ETag gives them, such as \"3\", or *; not " + ifMatch + ".");
            }
        }
    }
}
