package io.sapwood.benchmarks.joins;

import io.sapwood.engine.join.Cursor;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.StoredDocument;

/** The inverted list that the baselines join: for each node in document order its begin, end and level. */
final class Regions {
    final long[] begins;
    final long[] ends;
    final int[] levels;

    Regions(StoredDocument document, PathSet paths) {
        begins = Cursor.scan(document, paths).toArray();
        ends = new long[begins.length];
        levels = new int[begins.length];
        for (int i = 0; i < begins.length; i++) {
            ends[i] = document.subtreeEnd(begins[i]);
            levels[i] = document.depth(begins[i]);
        }
    }

    int size() {
        return begins.length;
    }
}
