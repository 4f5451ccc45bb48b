package io.sapwood.labeling.prepare;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.Receipt;
import io.sapwood.store.tree.DocumentEntry;
import java.util.Optional;

/** What a write may ask of the document before it happens. */
public final class Preconditions {
    private Preconditions() {}

    /** Throws unless the receipt of a write's idempotency key is that of this very request. */
    public static Receipt checkRepeat(Conditions conditions, Receipt receipt) {
        if (!receipt.getFingerprint().equals(conditions.getFingerprint())) {
            throw ErrorCode.IDEMPOTENCY_KEY_REUSED.error("The idempotency key \"" + conditions.getIdempotencyKey()
                    + "\" was used for another write here. Give each write its own key.");
        }
        return receipt;
    }

    public static void checkVersion(Conditions conditions, Optional<DocumentEntry> current) {
        if (current.isEmpty()) {
            if (conditions.getMustExist()) {
                throw ErrorCode.VERSION_MISMATCH.error(
                        "The write expects a version of the document, but there is none.");
            }
            return;
        }
        long version = current.get().head().getVersion();
        if (conditions.getMustNotExist()) {
            throw ErrorCode.VERSION_MISMATCH.error(
                    "The write expects no document, but there is one, at version " + version + ".");
        }
        if (conditions.getBarredVersionsList().contains(version)) {
            throw ErrorCode.VERSION_MISMATCH.error(
                    "The document is at version " + version + ", which If-None-Match names.");
        }
        if (conditions.getMustExist()
                && !conditions.getAnyVersion()
                && !conditions.getVersionsList().contains(version)) {
            throw ErrorCode.VERSION_MISMATCH.error("The document is at version " + version
                    + ", not at the one that the write expects. Read it again.");
        }
    }
}
