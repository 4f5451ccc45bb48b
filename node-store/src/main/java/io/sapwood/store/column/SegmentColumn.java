package io.sapwood.store.column;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One path's nodes in one segment, as {@link ColumnWriter} lays them out. Immutable. */
final class SegmentColumn {
    /** No two nodes have one parent. */
    static final int SINGLE = 1;

    /** Every value is a number. */
    static final int NUMBERS = 2;

    static final int POSTINGS = 4;

    /** Every value is a whole number of {@link Totals#FRACTIONS}, and none is negative zero. */
    static final int ROUND = 8;

    /** The rows count from those of the parents. */
    static final int RELATIVE = 16;

    /** The least, the greatest and the sum come before the numbers. */
    private static final int TOTALS = 3;

    /** Postings come by code and must be sorted, so a scan is quicker for more than this share of the nodes. */
    private static final int SCAN_SHARE = 16;

    private static final int SCAN_BATCH = 2_048;

    final int size;
    final int distinct;
    final ColumnRows rows;
    final PackedInts parents;
    final PackedInts prefixes;
    final PackedInts codes;

    private final ByteBuffer buffer;
    private final int flags;
    private final @Nullable ColumnValues values;
    private final int numbersAt;
    private final PackedInts postingStarts;

    /** Without {@link #POSTINGS}, only the first node of each code. */
    private final PackedInts postings;

    /** The arrays that a column lacks alias {@link #parents}, and are never read. */
    SegmentColumn(ByteBuffer buffer, int at, Supplier<SegmentColumn> above) {
        this.buffer = buffer;
        size = buffer.getInt(at);
        distinct = buffer.getInt(at + Integer.BYTES);
        flags = buffer.getInt(at + 2 * Integer.BYTES);
        parents = new PackedInts(buffer, at + 3 * Integer.BYTES, size);
        rows = new ColumnRows(buffer, parents.end(), size, parents, has(RELATIVE) ? above.get().rows : null);
        prefixes = new PackedInts(buffer, rows.end(), size);
        codes = distinct == 0 ? parents : new PackedInts(buffer, prefixes.end(), size);
        values = distinct == 0 ? null : new ColumnValues(buffer, codes.end(), distinct);
        numbersAt = values == null ? 0 : values.end();
        int postingsAt = numbersAt + (has(NUMBERS) ? Double.BYTES * (distinct + TOTALS) : 0);
        postingStarts = has(POSTINGS) ? new PackedInts(buffer, postingsAt, distinct + 1) : parents;
        postings = has(POSTINGS)
                ? new PackedInts(buffer, postingStarts.end(), size)
                : distinct == 0 ? parents : new PackedInts(buffer, postingsAt, distinct);
    }

    boolean has(int flag) {
        return (flags & flag) != 0;
    }

    boolean hasOnePrefix() {
        return size == 1 || prefixes.isConstant();
    }

    /** Only for a column with nodes that are no elements. */
    ColumnValues values() {
        return requireNonNull(values);
    }

    /** Only with {@link #NUMBERS}. */
    double number(int code) {
        return buffer.getDouble(numbersAt + Double.BYTES * (code + TOTALS));
    }

    double least() {
        return buffer.getDouble(numbersAt);
    }

    double greatest() {
        return buffer.getDouble(numbersAt + Double.BYTES);
    }

    double sum() {
        return buffer.getDouble(numbersAt + 2 * Double.BYTES);
    }

    /** The first node that has a code. */
    int first(int code) {
        return postings.get(has(POSTINGS) ? postingStarts.get(code) : code);
    }

    /** About how many nodes have a code in the range; exactly, where there are postings. */
    int count(int fromCode, int toCode) {
        return has(POSTINGS)
                ? postingStarts.get(toCode) - postingStarts.get(fromCode)
                : (int) ((long) size * (toCode - fromCode) / distinct);
    }

    /**
     * Adds, in order and less the shift, the nodes of a range whose codes lie in some ranges.
     *
     * @param ranges the start and the end of each; in order, and apart
     */
    void select(int[] ranges, int from, int to, int shift, IntArrayList out) {
        long matches = 0;
        for (int i = 0; i < ranges.length; i += 2) {
            matches += count(ranges[i], ranges[i + 1]);
        }
        boolean oneCode = ranges.length == 2 && ranges[1] - ranges[0] == 1;
        if (has(POSTINGS) && (oneCode || matches * SCAN_SHARE < to - from)) {
            selectByPostings(ranges, from, to, shift, out);
        } else if (ranges.length == 2) {
            scan(ranges[0], ranges[1], from, to, shift, out);
        } else if (ranges.length > 0) {
            scan(ranges, from, to, shift, out);
        }
    }

    private void selectByPostings(int[] ranges, int from, int to, int shift, IntArrayList out) {
        int first = out.size();
        PackedInts.Reader nodes = postings.reader();
        for (int i = 0; i < ranges.length; i += 2) {
            for (int code = ranges[i]; code < ranges[i + 1]; code++) {
                int end = postingStarts.get(code + 1);
                int at = nodes.gallop(from, postingStarts.get(code), end);
                for (int node; at < end && (node = nodes.get(at)) < to; at++) {
                    out.add(node - shift);
                }
            }
        }
        Arrays.sort(out.buffer, first, out.size());
    }

    private void scan(int fromCode, int toCode, int from, int to, int shift, IntArrayList out) {
        int[] batch = new int[Math.min(SCAN_BATCH, to - from)];
        for (int start = from; start < to; start += SCAN_BATCH) {
            int count = Math.min(SCAN_BATCH, to - start);
            codes.read(start, start + count, batch);
            int found = 0;
            for (int i = 0; i < count; i++) {
                int code = batch[i];
                batch[found] = start + i - shift;
                found += ((fromCode - 1 - code) & (code - toCode)) >>> 31;
            }
            out.add(batch, 0, found);
        }
    }

    private void scan(int[] ranges, int from, int to, int shift, IntArrayList out) {
        byte[] wanted = new byte[distinct];
        for (int i = 0; i < ranges.length; i += 2) {
            Arrays.fill(wanted, ranges[i], ranges[i + 1], (byte) 1);
        }
        int[] batch = new int[Math.min(SCAN_BATCH, to - from)];
        for (int start = from; start < to; start += SCAN_BATCH) {
            int count = Math.min(SCAN_BATCH, to - start);
            codes.read(start, start + count, batch);
            int found = 0;
            for (int i = 0; i < count; i++) {
                int code = batch[i];
                batch[found] = start + i - shift;
                found += wanted[code];
            }
            out.add(batch, 0, found);
        }
    }
}
