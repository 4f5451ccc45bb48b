package io.sapwood.store.column;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * An array of ints that is read in place. One that is constant, or counts up by one, takes no room but its header. One
 * that rises slowly has a base for each step of 64 entries.
 *
 * <pre>
 * 1 byte    the width of an entry: 0, 1, 2 or 4 bytes; or COUNTING; or STEPPED plus a width of 1 or 2
 * 4 bytes   the base, which is added to every entry; if STEPPED, one for each step
 * entries   unsigned, little-endian
 * </pre>
 */
final class PackedInts {

    private static final int COUNTING = -1;
    private static final int STEPPED = 8;
    private static final int STEP_BITS = 6;
    private static final int STEP = 1 << STEP_BITS;

    private final ByteBuffer buffer;
    private final int form;
    private final int basesAt;
    private final int base;
    private final int start;
    private final int size;

    PackedInts(ByteBuffer buffer, int at, int size) {
        this.buffer = buffer;
        this.size = size;
        form = buffer.get(at);
        basesAt = at + 1;
        base = buffer.getInt(basesAt);
        start = basesAt + Integer.BYTES * (form > STEPPED ? steps(size) : 1);
    }

    static byte[] encode(int[] values, int size) {
        int[] bases = new int[steps(size)];
        int least = size == 0 ? 0 : values[0];
        int greatest = least;
        int stepSpan = 0;
        boolean counting = true;
        for (int step = 0; step < bases.length; step++) {
            int low = values[step * STEP];
            int high = low;
            for (int i = step * STEP; i < Math.min(size, (step + 1) * STEP); i++) {
                low = Math.min(low, values[i]);
                high = Math.max(high, values[i]);
                counting &= values[i] == values[0] + i;
            }
            bases[step] = low;
            stepSpan = Math.max(stepSpan, high - low);
            least = Math.min(least, low);
            greatest = Math.max(greatest, high);
        }
        int width = counting || least == greatest ? 0 : widthOf(greatest - least);
        return widthOf(stepSpan) < width
                ? encode(values, size, STEPPED + widthOf(stepSpan), bases)
                : encode(values, size, counting ? COUNTING : width, new int[] {least});
    }

    private static byte[] encode(int[] values, int size, int form, int[] bases) {
        int width = width(form);
        int start = 1 + Integer.BYTES * bases.length;
        ByteBuffer out = ByteBuffer.allocate(start + width * size).order(ByteOrder.LITTLE_ENDIAN);
        out.put((byte) form).asIntBuffer().put(bases);
        byte[] bytes = out.array();
        for (int i = 0, at = start; at < bytes.length; i++) {
            int entry = values[i] - bases[form > STEPPED ? i >> STEP_BITS : 0];
            for (int shift = 0; shift < Byte.SIZE * width; shift += Byte.SIZE) {
                bytes[at++] = (byte) (entry >> shift);
            }
        }
        return bytes;
    }

    private static int steps(int size) {
        return (size + STEP - 1) >> STEP_BITS;
    }

    private static int widthOf(int span) {
        return span < 1 << 8 ? 1 : span < 1 << 16 ? 2 : 4;
    }

    private static int width(int form) {
        return Math.max(form, 0) % STEPPED;
    }

    /** Where the next thing in the buffer starts. */
    int end() {
        return start + width(form) * size;
    }

    boolean isConstant() {
        return form == 0;
    }

    int get(int index) {
        return switch (form) {
            case STEPPED + 1 -> baseOf(index) + (buffer.get(start + index) & 0xFF);
            case STEPPED + 2 -> baseOf(index) + buffer.getChar(start + 2 * index);
            case 1 -> base + (buffer.get(start + index) & 0xFF);
            case 2 -> base + buffer.getChar(start + 2 * index);
            case 4 -> base + buffer.getInt(start + 4 * index);
            case 0 -> base;
            default -> base + index;
        };
    }

    private int baseOf(int index) {
        return buffer.getInt(basesAt + Integer.BYTES * (index >> STEP_BITS));
    }

    /** Copies a range to the start of the array. Bulk copies are quick even before the JIT has run. */
    void read(int from, int to, int[] out) {
        int count = to - from;
        if (width(form) == 1) {
            byte[] entries = new byte[count];
            buffer.get(start + from, entries);
            for (int i = 0; i < count; ) {
                int shared = form > STEPPED ? baseOf(from + i) : base;
                for (int end = endOfBase(from + i, to) - from; i < end; i++) {
                    out[i] = shared + (entries[i] & 0xFF);
                }
            }
        } else if (width(form) == 2) {
            char[] entries = new char[count];
            buffer.slice(start + 2 * from, 2 * count)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asCharBuffer()
                    .get(entries);
            for (int i = 0; i < count; ) {
                int shared = form > STEPPED ? baseOf(from + i) : base;
                for (int end = endOfBase(from + i, to) - from; i < end; i++) {
                    out[i] = shared + entries[i];
                }
            }
        } else {
            for (int i = 0; i < count; i++) {
                out[i] = get(from + i);
            }
        }
    }

    /** The first index up to {@code to} that does not share this one's base. */
    private int endOfBase(int index, int to) {
        return form > STEPPED ? Math.min(to, (index | (STEP - 1)) + 1) : to;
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
