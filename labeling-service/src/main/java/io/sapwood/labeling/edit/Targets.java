package io.sapwood.labeling.edit;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/** Checks of what kind of node an operation has met. */
final class Targets {
    private Targets() {}

    static boolean is(StoredDocument document, long position, NodeKind kind) {
        return position >= 0 && position < document.end() && document.kind(position) == kind;
    }

    /** A refusal such as "Cannot rename a text (node 7). …". */
    static SapwoodException refuse(StoredDocument document, long position, String action, String cure) {
        String node = position == Position.ROOT
                ? "the document node"
                : describe(document.kind(position)) + " (node " + document.publicId(document.id(position)) + ")";
        return ErrorCode.BAD_TARGET.error("Cannot " + action + " " + node + ". " + cure);
    }

    private static String describe(NodeKind kind) {
        return switch (kind) {
            case ELEMENT -> "an element";
            case TEXT -> "a text";
            case ATTRIBUTE -> "an attribute";
            case NAMESPACE -> "a namespace";
            case COMMENT -> "a comment";
            case INSTRUCTION -> "a processing instruction";
        };
    }
}
