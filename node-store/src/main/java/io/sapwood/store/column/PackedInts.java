package io.sapwood.store.column;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * An array of ints that is read in place. One that is constant, or counts up by one, takes no room but its header.
 *
 * <pre>
 * 1 byte    the width of an entry: 0, 1, 2 or 4 bytes; or COUNTING
 * 4 bytes   the base, which is added to every entry
 * entries   unsigned, little-endian
 * </pre>
 */
final class PackedInts {
    private static final int HEADER_BYTES = 5;
    private static final int COUNTING = -1;

    private final ByteBuffer buffer;
    private final int width;
    private final int base;
    private final int start;
    private final int size;

    PackedInts(ByteBuffer buffer, int at, int size) {
        this.buffer = buffer;
        this.size = size;
        width = buffer.get(at);
        base = buffer.getInt(at + 1);
        start = at + HEADER_BYTES;
    }

    static byte[] encode(int[] values, int size) {
        int least = size == 0 ? 0 : values[0];
        int greatest = least;
        boolean counting = true;
        for (int i = 1; i < size; i++) {
            least = Math.min(least, values[i]);
            greatest = Math.max(greatest, values[i]);
            counting &= values[i] == values[0] + i;
        }
        int span = greatest - least;
        int width = counting || span == 0 ? 0 : span < 1 << 8 ? 1 : span < 1 << 16 ? 2 : 4;
        ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + width * size).order(ByteOrder.LITTLE_ENDIAN);
        out.put((byte) (counting ? COUNTING : width)).putInt(least);
        for (int i = 0; width > 0 && i < size; i++) {
            switch (width) {
                case 1 -> out.put((byte) (values[i] - least));
                case 2 -> out.putChar((char) (values[i] - least));
                default -> out.putInt(values[i] - least);
            }
        }
        return out.array();
    }

    /** Where the next thing in the buffer starts. */
    int end() {
        return start + Math.max(width, 0) * size;
    }

    boolean isConstant() {
        return width == 0;
    }

    int get(int index) {
        return base
                + switch (width) {
                    case 1 -> buffer.get(start + index) & 0xFF;
                    case 2 -> buffer.getChar(start + 2 * index);
                    case 4 -> buffer.getInt(start + 4 * index);
                    case 0 -> 0;
                    default -> index;
                };
    }

    /** Copies a range to the start of the array. Bulk copies are quick even before the JIT has run. */
    void read(int from, int to, int[] out) {
        int count = to - from;
        if (width == 1) {
            byte[] entries = new byte[count];
            buffer.get(start + from, entries);
            for (int i = 0; i < count; i++) {
                out[i] = base + (entries[i] & 0xFF);
            }
        } else if (width == 2) {
            char[] entries = new char[count];
            buffer.slice(start + 2 * from, 2 * count)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asCharBuffer()
                    .get(entries);
            for (int i = 0; i < count; i++) {
                out[i] = base + entries[i];
            }
        } else {
            for (int i = 0; i < count; i++) {
                out[i] = get(from + i);
            }
        }
    }

    /** In a sorted range, the first index whose entry is at least the key, or {@code to}. */
    int lowerBound(int key, int from, int to) {
        if (width == COUNTING) {
            return Math.max(from, Math.min(to, key - base));
        }
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (get(middle) < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** As {@link #lowerBound}, at the cost of the logarithm of the distance from {@code from}. */
    int gallop(int key, int from, int to) {
        int low = from;
        for (int stride = 1; stride <= to - low; stride *= 2) {
            if (get(low + stride - 1) >= key) {
                return stride == 1 ? low : lowerBound(key, low, low + stride - 1);
            }
            low += stride;
        }
        return lowerBound(key, low, to);
    }
}
