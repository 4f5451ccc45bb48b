package io.sapwood.query.browse;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/**
 * Steps through a document's nodes in either direction: through all of them, or through the children of one. Attributes
 * and namespace declarations count as parts of their elements. A step costs the same anywhere in a document of any size.
 */
public final class NodeWindow {
    private final StoredDocument document;
    private final long parent;
    private final long start;
    private final long end;

    /** @param parent whose children to step through, or {@link Position#NONE} for all nodes */
    public NodeWindow(StoredDocument document, long parent) {
        this.document = document;
        this.parent = parent;
        start = parent == Position.NONE ? 0 : document.contentStart(parent);
        end = parent == Position.NONE ? document.end() : document.subtreeEnd(parent);
    }

    /** The node of the window that is, or holds, the one at a position. For the document node it is the first. */
    public long nodeAt(long position) {
        if (position == Position.ROOT) {
            return start;
        }
        if (position < start || position >= end) {
            throw ErrorCode.BAD_REQUEST.error("The node to start from does not lie in \"parent\".");
        }
        long node = document.kind(position).inStartTag() ? document.parent(position) : position;
        while (parent != Position.NONE && document.parent(node) != parent) {
            node = document.parent(node);
        }
        return node;
    }

    public boolean has(long node) {
        return node < end;
    }

    public boolean hasBefore(long node) {
        return node > start;
    }

    public long next(long node) {
        return parent == Position.NONE ? document.contentStart(node) : document.subtreeEnd(node);
    }

    /** The node so many steps earlier, or the first. */
    public long back(long node, int steps) {
        long at = node;
        for (int step = 0; step < steps && hasBefore(at); step++) {
            at = parent == Position.NONE
                    ? nodeAt(document.previous(at))
                    : document.previousAtOrAbove(at, document.depth(parent) + 1);
        }
        return at;
    }

    /** How many nodes, attributes included, come before a position. Reads no block. */
    public static long offsetOf(StoredDocument document, long position) {
        long offset = Position.row(position);
        for (int ordinal = 0; ordinal < Position.ordinal(position); ordinal++) {
            offset += document.summary(ordinal).size();
        }
        return offset;
    }

    /** The reverse. Past the end it gives the last node. */
    public static long positionAt(StoredDocument document, long offset) {
        long left = offset;
        for (int ordinal = 0; ordinal < document.blockCount(); ordinal++) {
            int size = document.summary(ordinal).size();
            if (left < size) {
                return Position.of(ordinal, (int) left);
            }
            left -= size;
        }
        return document.previous(document.end());
    }
}
