package io.sapwood.store.column;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * An array of ints that is read in place. One that is constant, or counts up by one, takes no room but its header. Any
 * other has whole bytes for each entry or, if that is far smaller, is cut into {@link PackedSteps}.
 *
 * <pre>
 * 1 byte    the width of an entry: 0, 1, 2 or 4 bytes; or COUNTING; or STEPPED
 * 4 bytes   the base, which is added to every entry; if STEPPED, the length of what follows
 * entries   unsigned, little-endian; or the steps
 * </pre>
 */
final class PackedInts {
    private static final int COUNTING = -1;
    private static final int STEPPED = -2;
    private static final int HEADER_BYTES = 1 + Integer.BYTES;

    private final ByteBuffer buffer;
    private final int form;
    private final int base;
    private final int start;
    private final int size;

    PackedInts(ByteBuffer buffer, int at, int size) {
        this.buffer = buffer;
        this.size = size;
        form = buffer.get(at);
        base = buffer.getInt(at + 1);
        start = at + HEADER_BYTES;
    }

    /** @param stepped whether it may be cut into steps, which are slower to read */
    static byte[] encode(int[] values, int size, boolean stepped) {
        int least = size == 0 ? 0 : values[0];
        int greatest = least;
        boolean counting = true;
        for (int i = 0; i < size; i++) {
            least = Math.min(least, values[i]);
            greatest = Math.max(greatest, values[i]);
            counting &= values[i] == values[0] + i;
        }
        int width = counting || least == greatest ? 0 : widthOf(greatest - least);
        if (stepped && width > 0) {
            PackedSteps steps = new PackedSteps(values, size);
            if (4L * steps.bytes() < 3L * width * size) {
                byte[] bytes = new byte[HEADER_BYTES + steps.bytes()];
                steps.writeTo(writeHeader(bytes, STEPPED, steps.bytes()));
                return bytes;
            }
        }
        byte[] bytes = new byte[HEADER_BYTES + width * size];
        writeHeader(bytes, counting ? COUNTING : width, least);
        for (int i = 0, at = HEADER_BYTES; at < bytes.length; i++) {
            for (int shift = 0; shift < Byte.SIZE * width; shift += Byte.SIZE) {
                bytes[at++] = (byte) ((values[i] - least) >> shift);
            }
        }
        return bytes;
    }

    private static ByteBuffer writeHeader(byte[] bytes, int form, int base) {
        return ByteBuffer.wrap(bytes)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) form)
                .putInt(base);
    }

    private static int widthOf(int span) {
        return span < 1 << 8 ? 1 : span < 1 << 16 ? 2 : 4;
    }

    /** Where the next thing in the buffer starts. */
    int end() {
        return start + (form == STEPPED ? base : Math.max(form, 0) * size);
    }

    boolean isConstant() {
        return form == 0;
    }

    int get(int index) {
        return switch (form) {
            case STEPPED -> PackedSteps.get(buffer, start, index);
            case 1 -> base + (buffer.get(start + index) & 0xFF);
            case 2 -> base + buffer.getChar(start + 2 * index);
            case 4 -> base + buffer.getInt(start + 4 * index);
            case 0 -> base;
            default -> base + index;
        };
    }

    /** Copies a range to the start of the array. Bulk copies are quick even before the JIT has run. */
    void read(int from, int to, int[] out) {
        int count = to - from;
        if (form == 1) {
            byte[] entries = new byte[count];
            buffer.get(start + from, entries);
            for (int i = 0; i < count; i++) {
                out[i] = base + (entries[i] & 0xFF);
            }
        } else if (form == 2) {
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
        if (form == COUNTING) {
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

    Reader reader() {
        return new Reader();
    }

    /** Reads many entries, most quickly where each is near the last. For one thread. */
    final class Reader {
        private final PackedSteps.Reader steps = new PackedSteps.Reader(buffer, start);

        int get(int index) {
            return form == STEPPED ? steps.get(index) : PackedInts.this.get(index);
        }

        /** As {@link #lowerBound}, at the cost of the logarithm of the distance from {@code from}. */
        int gallop(int key, int from, int to) {
            if (form == COUNTING) {
                return lowerBound(key, from, to);
            }
            int low = from;
            int stride = 1;
            for (; stride <= to - low && get(low + stride - 1) < key; stride *= 2) {
                low += stride;
            }
            for (int high = Math.min(to, low + stride - 1); low < high; ) {
                int middle = (low + high) >>> 1;
                if (get(middle) < key) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            return low;
        }
    }
}
