package io.sapwood.labeling.prepare;

import io.sapwood.labeling.edit.Edited;
import io.sapwood.labeling.edit.NewDocument;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.wire.Operation;
import io.sapwood.store.tree.StoredDocument;

/** What an update does to one document, ready to be committed. */
public sealed interface DocumentChange {
    DocumentKey key();

    /** Whether it may be made although the disk is full. */
    default boolean onlyDeletes() {
        return this instanceof Delete
                || (this instanceof Edit edit
                        && edit.after().effects().stream()
                                .allMatch(effect -> effect.getKind() == Operation.Kind.DELETE));
    }

    record Edit(StoredDocument before, Edited after) implements DocumentChange {
        @Override
        public DocumentKey key() {
            return before.entry().key();
        }
    }

    record Store(DocumentKey key, NewDocument document) implements DocumentChange {}

    record Delete(DocumentKey key) implements DocumentChange {}
}
