package io.sapwood.labeling.write;

import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;

/**
 * Remembers the last version of each deleted document, so that its name never gets a version twice. The record
 * lasts until the name is used again or its collection is dropped.
 */
final class Deletions {

    private Deletions() {}

    static void remember(DocumentKey document, long version, Transaction transaction) {
        transaction.add(new Change.OfDeletion(document, version));
    }

    /** The version at which a name that is being used again was deleted, or 0 for a new one. */
    static long recall(DocumentKey document, Transaction transaction) {
        long version = transaction.records().deletedAt(document);
        if (version > 0) {
            transaction.add(new Change.OfDeletion(document, 0));
        }
        return version;
    }
}
