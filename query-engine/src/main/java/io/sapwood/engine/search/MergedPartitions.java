package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongHashSet;

/** A set of partitions in which those that share their first digits count as one. */
final class MergedPartitions {
    /** Most look-ups miss, and in a sparse table a miss ends at its first cell. */
    private static final double LOAD_FACTOR = 0.4;

    private final long span;
    private final LongHashSet merged;

    /** @param span how many neighbouring partitions are one */
    MergedPartitions(long span, int expected) {
        this.span = span;
        merged = new LongHashSet(expected, LOAD_FACTOR);
    }

    /** The partition without the digits that tell this many neighbours apart. */
    static long merge(long partition, long span) {
        // Chosen factors are powers of two, and a shift is far cheaper than a division.
        return Long.bitCount(span) == 1 ? partition >> Long.numberOfTrailingZeros(span) : partition / span;
    }

    void add(long partition) {
        merged.add(merge(partition, span));
    }

    boolean contains(long partition) {
        return merged.contains(merge(partition, span));
    }

    int size() {
        return merged.size();
    }
}
