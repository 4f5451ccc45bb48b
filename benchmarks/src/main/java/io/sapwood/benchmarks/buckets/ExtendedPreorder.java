package io.sapwood.benchmarks.buckets;

import com.carrotsearch.hppc.LongArrayList;
import java.util.stream.LongStream;

/**
 * The baseline: tags are integers, loaded with a fixed gap. An insert spreads over the gap that it falls in; if that is too
 * narrow, the following tags are shifted as far as needed.
 */
final class ExtendedPreorder {
    private final LongArrayList tags = new LongArrayList();
    private final long gap;

    ExtendedPreorder(int count, long gap) {
        this.gap = gap;
        LongStream.rangeClosed(1, count).forEach(tag -> tags.add(tag * gap));
    }

    /** Inserts tags before the one with this index, and gives how many existing ones were shifted. */
    int insert(int index, int count) {
        long left = tags.get(index - 1);
        long step = Math.max(1, Math.min(gap, (tags.get(index) - left) / (count + 1)));
        int shifted = 0;
        long free = left + count * step + 1;
        for (int at = index; at < tags.size() && tags.get(at) < free; at++, shifted++) {
            tags.set(at, free++);
        }
        for (int i = 0; i < count; i++) {
            tags.insert(index + i, left + (i + 1) * step);
        }
        return shifted;
    }

    /** Every number takes the whole bytes that the largest needs. */
    long bytes() {
        int bits = Long.SIZE - Long.numberOfLeadingZeros(tags.get(tags.size() - 1));
        return (long) tags.size() * ((bits + Byte.SIZE - 1) / Byte.SIZE);
    }
}
