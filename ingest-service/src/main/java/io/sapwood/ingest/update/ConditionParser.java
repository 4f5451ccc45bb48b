package io.sapwood.ingest.update;

import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import io.sapwood.model.condition.EntityTags;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.NodeEvent;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.jspecify.annotations.Nullable;

/** Builds the {@link Conditions} of a write from what its caller gave. */
public final class ConditionParser {
    private static final int MAX_KEY_CHARS = 256;

    private static final int FINGERPRINT_BYTES = 16;

    private ConditionParser() {}

    /** Takes the values of If-Match, If-None-Match and Idempotency-Key, each null if absent. */
    public static Conditions of(@Nullable String ifMatch, @Nullable String ifNoneMatch, @Nullable String key) {
        Conditions.Builder conditions = Conditions.newBuilder();
        if (ifMatch != null) {
            EntityTags tags = EntityTags.ofIfMatch(ifMatch);
            conditions.setMustExist(true).setAnyVersion(tags.any()).addAllVersions(tags.versions());
        }
        if (ifNoneMatch != null) {
            EntityTags tags = EntityTags.ofIfNoneMatch(ifNoneMatch);
            conditions.setMustNotExist(tags.any()).addAllBarredVersions(tags.versions());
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
}
