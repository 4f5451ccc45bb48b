package io.sapwood.engine.join;

import io.sapwood.store.tree.StoredDocument;

/**
 * Stack-Tree: one pass over both sides, node by node, with the open ancestors on a stack. A node's region is its position
 * and the end of its subtree, which order as its bucket numbers do and need no decoding. With no ancestor open, the
 * descendants skip to the next.
 */
final class StackTree {
    private StackTree() {}

    static void run(StructuralJoin join, StoredDocument document, Pairs pairs) {
        Cursor ancestors = Cursor.scan(document, join.ancestors());
        Cursor descendants = Cursor.scan(document, join.descendants());
        OpenAncestors open = new OpenAncestors();
        long ancestor = ancestors.next();
        long descendant = descendants.next();
        while (descendant != Cursor.END) {
            open.closeBefore(Math.min(ancestor, descendant));
            if (ancestor < descendant) {
                long end = document.subtreeEnd(ancestor);
                if (end > descendant) {
                    open.push(ancestor, document.depth(ancestor), end);
                }
                ancestor = end > descendant ? ancestors.next() : ancestors.advance(end);
            } else if (open.isEmpty()) {
                descendant = ancestor == Cursor.END ? Cursor.END : descendants.advance(ancestor + 1);
            } else {
                pairs.add(document, join.relation(), open, descendant, document.depth(descendant));
                descendant = descendants.next();
            }
            pairs.worked(1);
        }
    }
}
