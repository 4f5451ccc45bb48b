package io.sapwood.model.condition;

import io.sapwood.model.error.ErrorCode;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A request's If-Match and If-None-Match, evaluated as RFC 9110 says. A write to a document leaves that to its labeler. */
public record Conditional(Optional<EntityTags> ifMatch, Optional<EntityTags> ifNoneMatch) {

    /** Takes the headers' values, each null if absent. */
    public static Conditional of(@Nullable String ifMatch, @Nullable String ifNoneMatch) {
        return new Conditional(
                Optional.ofNullable(ifMatch).map(EntityTags::ofIfMatch),
                Optional.ofNullable(ifNoneMatch).map(EntityTags::ofIfNoneMatch));
    }

    /** For a read of something that exists. Refuses with a 412, or tells whether the answer is a 304. */
    public boolean isNotModified(OptionalLong version) {
        if (!ifMatch.map(tags -> tags.match(version)).orElse(true)) {
            throw ErrorCode.VERSION_MISMATCH.error(
                    version.isPresent()
                            ? "The document is at version " + version.getAsLong() + ", which If-Match does not name."
                            : "Only documents have versions, so here If-Match holds only with *.");
        }
        return ifNoneMatch.map(tags -> tags.match(version)).orElse(false);
    }

    /** For a write to something that has no versions. */
    public void checkWrite(String what, boolean exists) {
        if (!exists && ifMatch.isPresent()) {
            throw ErrorCode.VERSION_MISMATCH.error("If-Match needs the " + what + " to exist, and it does not.");
        }
        if (exists && isNotModified(OptionalLong.empty())) {
            throw ErrorCode.VERSION_MISMATCH.error("If-None-Match needs the " + what + " not to exist, and it does.");
        }
    }
}
