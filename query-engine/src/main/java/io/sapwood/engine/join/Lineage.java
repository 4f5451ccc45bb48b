package io.sapwood.engine.join;

import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;

/**
 * A node and its ancestors, indexed by level: 0 is the document node. Moving to another node follows parents and anchors
 * upward only until it meets the old lineage, so a pass in document order visits each ancestor once.
 */
final class Lineage {
    private final StoredDocument document;
    private long[] nodes = new long[16];
    private int size;

    Lineage(StoredDocument document) {
        this.document = document;
    }

    int size() {
        return size;
    }

    long at(int level) {
        return nodes[level];
    }

    /** Returns how many levels the new lineage shares with the old. */
    int moveTo(long node) {
        int newSize = document.depth(node) + 2;
        if (newSize > nodes.length) {
            nodes = Arrays.copyOf(nodes, 2 * newSize);
        }
        int level = newSize - 1;
        for (long step = node; level >= 0 && (level >= size || nodes[level] != step); step = document.parent(step)) {
            nodes[level--] = step;
        }
        size = newSize;
        return level + 1;
    }

    /** The outermost of the node and its ancestors that is at or after {@code from}, as the node itself must be. */
    long outermostFrom(long node, long from) {
        moveTo(node);
        int found = Arrays.binarySearch(nodes, 0, size, from);
        return nodes[found >= 0 ? found : -found - 1];
    }
}
