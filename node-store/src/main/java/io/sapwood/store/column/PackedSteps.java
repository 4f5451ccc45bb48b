package io.sapwood.store.column;

import java.nio.ByteBuffer;

/**
 * Ints in steps of 64. A step draws a line through its entries, and keeps how far above that each lies, in as few bits as
 * the farthest needs. Any entry is read in constant time.
 *
 * <pre>
 * for each step   4 bytes: where its bits start, in words from the first header, times 64, plus their width
 *                 4 bytes each: the line's height at the first entry, and its rise over 64 entries
 * bits            little-endian, and a whole number of 4-byte words for each step; then 8 spare bytes
 * </pre>
 */
final class PackedSteps {
    private static final int STEP_BITS = 6;
    private static final int STEP = 1 << STEP_BITS;
    private static final int HEADER_BYTES = 3 * Integer.BYTES;
    private static final int WIDTH_BITS = 6;
    private static final int WIDTH_MASK = (1 << WIDTH_BITS) - 1;

    private record Line(int height, int rise, int width) {}

    private final int[] values;
    private final int size;
    private final Line[] lines;
    private final int bytes;

    PackedSteps(int[] values, int size) {
        this.values = values;
        this.size = size;
        lines = new Line[(size + STEP - 1) >> STEP_BITS];
        int total = HEADER_BYTES * lines.length + Long.BYTES;
        for (int step = 0; step < lines.length; step++) {
            int from = step * STEP;
            int last = Math.min(size, from + STEP) - 1;
            Line level = fit(from, last, 0);
            Line rising =
                    fit(from, last, (int) (((long) values[last] - values[from]) * STEP / Math.max(last - from, 1)));
            lines[step] = rising.width() < level.width() ? rising : level;
            total += Long.BYTES * lines[step].width();
        }
        bytes = total;
    }

    private Line fit(int from, int last, int rise) {
        long low = Long.MAX_VALUE;
        long high = Long.MIN_VALUE;
        for (int i = from; i <= last; i++) {
            long distance = values[i] - risen(rise, i - from);
            low = Math.min(low, distance);
            high = Math.max(high, distance);
        }
        return new Line((int) low, rise, Long.SIZE - Long.numberOfLeadingZeros(high - low));
    }

    private static long risen(long rise, int entry) {
        return (rise * entry) >> STEP_BITS;
    }

    int bytes() {
        return bytes;
    }

    /** The buffer is little-endian, and zero from its position on. */
    void writeTo(ByteBuffer out) {
        int word = HEADER_BYTES * lines.length / Integer.BYTES;
        for (Line line : lines) {
            out.putInt(word << WIDTH_BITS | line.width()).putInt(line.height()).putInt(line.rise());
            word += STEP * line.width() / Integer.SIZE;
        }
        for (int step = 0; step < lines.length; step++) {
            writeBits(step * STEP, lines[step], out);
        }
    }

    private void writeBits(int from, Line line, ByteBuffer out) {
        long bits = 0;
        int held = 0;
        for (int entry = 0; entry < STEP; entry++) {
            if (from + entry < size) {
                int distance = values[from + entry] - line.height() - (int) risen(line.rise(), entry);
                bits |= Integer.toUnsignedLong(distance) << held;
            }
            held += line.width();
            if (held >= Integer.SIZE) {
                out.putInt((int) bits);
                bits >>>= Integer.SIZE;
                held -= Integer.SIZE;
            }
        }
    }

    /** Reads the steps that were written at an offset, most quickly where one entry is near the last. For one thread. */
    static final class Reader {
        private final ByteBuffer buffer;
        private final int start;
        private int step = -1;
        private int bitsAt;
        private int width;
        private int height;
        private int rise;

        Reader(ByteBuffer buffer, int start) {
            this.buffer = buffer;
            this.start = start;
        }

        int get(int index) {
            if (index >> STEP_BITS != step) {
                enter(index >> STEP_BITS);
            }
            return entry(buffer, bitsAt, width, index) + height + (int) risen(rise, index & (STEP - 1));
        }

        private void enter(int next) {
            int header = start + HEADER_BYTES * next;
            int place = buffer.getInt(header);
            step = next;
            bitsAt = bitsAt(start, place);
            width = place & WIDTH_MASK;
            height = buffer.getInt(header + Integer.BYTES);
            rise = buffer.getInt(header + 2 * Integer.BYTES);
        }
    }

    /** One entry of the steps that were written at {@code start}. */
    static int get(ByteBuffer buffer, int start, int index) {
        int header = start + HEADER_BYTES * (index >> STEP_BITS);
        int place = buffer.getInt(header);
        long line = buffer.getLong(header + Integer.BYTES);
        return entry(buffer, bitsAt(start, place), place & WIDTH_MASK, index)
                + (int) (line + risen(line >> Integer.SIZE, index & (STEP - 1)));
    }

    private static int bitsAt(int start, int place) {
        return start + Integer.BYTES * (place >>> WIDTH_BITS);
    }

    private static int entry(ByteBuffer buffer, int bitsAt, int width, int index) {
        int bit = (index & (STEP - 1)) * width;
        return (int) ((buffer.getLong(bitsAt + (bit >> 3)) >>> (bit & 7)) & ((1L << width) - 1));
    }
}
