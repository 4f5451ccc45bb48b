package io.sapwood.store.column;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.List;

/** A test of values that a segment's sorted dictionary decides without looking at the nodes. Immutable. */
public abstract sealed class ValueTest {
    private static final int[] NONE = {};

    private ValueTest() {}

    /** Values that are one of these, given as UTF-8. */
    public static ValueTest oneOf(List<byte[]> values) {
        return new OneOf(values.stream().sorted(Arrays::compareUnsigned).toList());
    }

    /** Values from {@code from} up to, but without, {@code to}, in the order of code points.  */
    public static ValueTest between(byte[] from, byte[] to) {
        return new Between(from, to);
    }

    /** Numbers from {@code low} to {@code high}, both included. Only for a column that is all numbers. */
    public static ValueTest within(double low, double high) {
        return new Within(low, high);
    }

    /** The start and the end of each range of codes that pass, in order. */
    abstract int[] codes(SegmentColumn part);

    private static void add(IntArrayList ranges, int code) {
        if (!ranges.isEmpty() && ranges.get(ranges.size() - 1) >= code) {
            ranges.set(ranges.size() - 1, code + 1);
        } else {
            ranges.add(code, code + 1);
        }
    }

    private static final class OneOf extends ValueTest {
        private final List<byte[]> values;

        OneOf(List<byte[]> values) {
            this.values = values;
        }

        @Override
        int[] codes(SegmentColumn part) {
            IntArrayList ranges = new IntArrayList();
            for (byte[] value : values) {
                int code = part.values().find(value);
                if (code >= 0) {
                    add(ranges, code);
                }
            }
            return ranges.toArray();
        }
    }

    private static final class Between extends ValueTest {
        private final byte[] from;
        private final byte[] to;

        Between(byte[] from, byte[] to) {
            this.from = from;
            this.to = to;
        }

        @Override
        int[] codes(SegmentColumn part) {
            int first = firstFrom(part, from);
            int end = firstFrom(part, to);
            return first < end ? new int[] {first, end} : NONE;
        }

        private static int firstFrom(SegmentColumn part, byte[] value) {
            int found = part.values().find(value);
            return found < 0 ? -1 - found : found;
        }
    }

    private static final class Within extends ValueTest {
        private final double low;
        private final double high;

        Within(double low, double high) {
            this.low = low;
            this.high = high;
        }

        @Override
        int[] codes(SegmentColumn part) {
            if (!(low <= part.greatest() && high >= part.least())) {
                return NONE;
            }
            if (low <= part.least() && high >= part.greatest()) {
                return new int[] {0, part.distinct};
            }
            IntArrayList ranges = new IntArrayList();
            for (int code = 0; code < part.distinct; code++) {
                double number = part.number(code);
                if (number >= low && number <= high) {
                    add(ranges, code);
                }
            }
            return ranges.toArray();
        }
    }
}
