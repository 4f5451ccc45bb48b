package io.sapwood.engine.search;

import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;

/** Tells whether nodes, asked about in document order, lie in or under any of some others. */
final class WithinFilter {
    private final StoredDocument document;
    private final long[] roots;
    private int next;

    /** The furthest end of the subtrees that start before the next root. */
    private long end = Long.MIN_VALUE;

    WithinFilter(StoredDocument document, long[] roots) {
        this.document = document;
        this.roots = roots.clone();
        Arrays.sort(this.roots);
    }

    boolean isEmpty() {
        return roots.length == 0;
    }

    boolean hold(long node) {
        for (; next < roots.length && roots[next] <= node; next++) {
            if (roots[next] >= end) {
                end = document.subtreeEnd(roots[next]);
            }
        }
        return node < end;
    }
}
