package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongLongHashMap;
import java.util.Arrays;
import java.util.List;

/**
 * Where a phrase occurs in one document, as a position for each occurrence: that of its text or attribute or, if it
 * crosses inline markup, of the element that holds it. They are added in any order, then sorted, then read.
 */
final class Occurrences {
    private final LongArrayList positions;
    private final LongLongHashMap textByContainer = new LongLongHashMap();
    private boolean sorted = true;

    Occurrences(int expected) {
        positions = new LongArrayList(expected);
    }

    static Occurrences union(List<Occurrences> all) {
        if (all.size() == 1) {
            return all.get(0);
        }
        Occurrences union =
                new Occurrences(all.stream().mapToInt(Occurrences::size).sum());
        all.forEach(each -> union.positions.add(each.positions.buffer, 0, each.size()));
        union.sorted = false;
        return union.sort();
    }

    void add(long position) {
        sorted &= size() == 0 || get(size() - 1) <= position;
        positions.add(position);
    }

    void addCrossing(long container, long firstText) {
        add(container);
        textByContainer.put(container, Math.min(firstText, textByContainer.getOrDefault(container, firstText)));
    }

    Occurrences sort() {
        if (!sorted) {
            Arrays.sort(positions.buffer, 0, size());
            sorted = true;
        }
        return this;
    }

    int size() {
        return positions.size();
    }

    long get(int index) {
        return positions.buffer[index];
    }

    /** The text or attribute in which an occurrence starts. */
    long textOf(int index) {
        return textByContainer.getOrDefault(get(index), get(index));
    }

    boolean anyIn(long from, long to) {
        int first = advance(0, from);
        return first < size() && get(first) < to;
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
}
