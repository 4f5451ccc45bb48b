package io.sapwood.engine.join;

import io.sapwood.model.block.Block;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/**
 * Whether a node is all the content of its parent. Content is elements and texts that are more than white space, so
 * neither indentation nor a comment changes the answer.
 */
final class OnlyChild {
    private OnlyChild() {}

    /** Looks ahead first and back only from the last content, so that testing all of a parent's children is linear. */
    static boolean test(StoredDocument document, long node) {
        if (!isContent(document, node)) {
            return false;
        }
        int depth = document.depth(node);
        return !hasContent(document, document.subtreeEnd(node), document.end(), depth)
                && !hasContent(document, document.contentStart(document.parent(node)), node, depth);
    }

    /** Whether there is content among the siblings at this depth from {@code from} up to {@code to}. */
    private static boolean hasContent(StoredDocument document, long from, long to, int depth) {
        for (long node = from; node < to && document.depth(node) == depth; node = document.next(node)) {
            if (isContent(document, node)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isContent(StoredDocument document, long node) {
        Block block = document.blockAt(node);
        int row = Position.row(node);
        if (!block.is(row, NodeKind.TEXT)) {
            return block.is(row, NodeKind.ELEMENT);
        }
        byte[] image = block.image();
        int end = block.valueOffset(row) + block.valueLength(row);
        for (int at = block.valueOffset(row); at < end; at++) {
            if (image[at] != ' ' && image[at] != '\n' && image[at] != '\t' && image[at] != '\r') {
                return true;
            }
        }
        return false;
    }
}
