package io.sapwood.engine.search;

import com.carrotsearch.hppc.IntObjectHashMap;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;

/**
 * Writes the paths of elements that come in document order. Siblings are counted from the summaries of blocks, and from
 * the sibling last counted, so a whole page of hits under a wide parent costs one pass over its summaries.
 */
final class ElementPaths {
    private final StoredDocument document;
    private final IntObjectHashMap<Step> lastByPath = new IntObjectHashMap<>();

    private record Step(PathSet path, long element, long number) {}

    ElementPaths(StoredDocument document) {
        this.document = document;
    }

    String of(long element) {
        Deque<String> steps = new ArrayDeque<>();
        long node = element;
        while (node != Position.ROOT) {
            long parent = document.parent(node);
            StoredBlock block = document.block(Position.ordinal(node));
            int row = Position.row(node);
            steps.push("/" + block.block().name(row) + '[' + number(parent, node, block.path(row)) + ']');
            node = parent;
        }
        return String.join("", steps);
    }

    /** Counts from 1 among the siblings with the same expanded name, which are the parent's nodes on the same path. */
    private long number(long parent, long element, int path) {
        Step last = lastByPath.get(path);
        if (last == null || last.element() < parent) {
            BitSet only = new BitSet();
            only.set(path);
            last = new Step(new PathSet(document.paths(), only), parent, 1);
        }
        long number = last.number() + document.count(last.path(), last.element(), element);
        lastByPath.put(path, new Step(last.path(), element, number));
        return number;
    }
}
