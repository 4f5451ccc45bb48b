package io.sapwood.labeling.write;

import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.Written;
import java.util.Optional;

/**
 * Remembers the last version of each deleted document, so that its name never gets a version twice. The record is a
 * receipt, under the one key that no request can have, and lasts until the name is used again or its collection is dropped.
 */
final class Deletions {
    private static final String KEY = "";
    private static final long NEVER_OLD_MS = Long.MAX_VALUE - 1;

    private Deletions() {}

    static void remember(DocumentKey document, long version, Transaction transaction) {
        Receipt receipt = Receipt.newBuilder()
                .setWritten(Written.newBuilder().setVersion(version))
                .setWrittenAtMs(NEVER_OLD_MS)
                .build();
        transaction.add(new Change.OfReceipt(document, KEY, receipt));
    }

    /** The version at which a name that is being used again was deleted, or 0 for a new one. */
    static long recall(DocumentKey document, Transaction transaction) {
        Optional<Receipt> receipt = transaction.receipt(document, KEY);
        receipt.ifPresent(spent -> transaction.add(new Change.OfReceipt(document, KEY, null)));
        return receipt.map(found -> found.getWritten().getVersion()).orElse(0L);
    }
}
