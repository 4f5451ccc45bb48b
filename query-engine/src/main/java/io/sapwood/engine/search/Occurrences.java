package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongLongHashMap;
import com.carrotsearch.hppc.sorting.IndirectSort;
import io.sapwood.store.tree.StoredDocument;
import java.util.List;

/**
 * Occurrences of a phrase in document order, each with its partition and a position: that of its text or attribute or, if
 * it crosses inline markup, of the element that holds it. They are witnesses for any element whose occurrences are all here.
 */
final class Occurrences implements Witnesses {
    private final long[] positions;
    private final long[] tags;
    private final int size;
    private final LongLongHashMap textByContainer;

    /** The index after the last element counted. Hits mostly come in document order, so the next starts near it. */
    private int cursor;

    /** Takes the lists over. They may be in any order. */
    Occurrences(LongArrayList positions, LongArrayList tags, LongLongHashMap textByContainer) {
        this.textByContainer = textByContainer;
        size = positions.size();
        long[] given = positions.buffer;
        if (isSorted(given, size)) {
            this.positions = given;
            this.tags = tags.buffer;
            return;
        }
        // A merge sort, as postings come in long sorted stretches.
        int[] order = IndirectSort.mergesort(0, size, (first, second) -> Long.compare(given[first], given[second]));
        this.positions = new long[size];
        this.tags = new long[size];
        for (int i = 0; i < size; i++) {
            this.positions[i] = given[order[i]];
            this.tags[i] = tags.buffer[order[i]];
        }
    }

    /** The positions and partitions of several phrases. */
    static Occurrences union(List<Occurrences> all) {
        int size = all.stream().mapToInt(Occurrences::size).sum();
        LongArrayList positions = new LongArrayList(size);
        LongArrayList tags = new LongArrayList(size);
        for (Occurrences each : all) {
            positions.add(each.positions, 0, each.size);
            tags.add(each.tags, 0, each.size);
        }
        return new Occurrences(positions, tags, new LongLongHashMap());
    }

    int size() {
        return size;
    }

    long get(int index) {
        return positions[index];
    }

    long tag(int index) {
        return tags[index];
    }

    @Override
    public int countIn(long element, long end) {
        int first = firstFrom(element);
        cursor = advance(first, end);
        return cursor - first;
    }

    @Override
    public long firstTextIn(StoredDocument document, long element, long end) {
        long first = get(firstFrom(element));
        return textByContainer.getOrDefault(first, first);
    }

    /** The first index from {@code from} on with a position no less than the target. Costs the log of the distance. */
    int advance(int from, long target) {
        int low = from;
        int high = from;
        for (int step = 1; high < size() && get(high) < target; step *= 2) {
            low = high + 1;
            high = Math.min(high + step, size());
        }
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (get(middle) < target) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private int firstFrom(long position) {
        return advance(cursor > 0 && get(cursor - 1) >= position ? 0 : cursor, position);
    }

    private static boolean isSorted(long[] positions, int size) {
        for (int i = 1; i < size; i++) {
            if (positions[i - 1] > positions[i]) {
                return false;
            }
        }
        return true;
    }
}
