package io.sapwood.store.column;

import io.sapwood.model.codec.ByteWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The distinct values of a column in one segment, in order. Many short ones are written with a {@link SymbolTable}. Long ones
 * are too if queries seldom read them; otherwise they stay plain, since copying them is far quicker than decoding. Immutable.
 *
 * <pre>
 * 1 byte    the count of symbols, or 0 for plain values; then the symbols, 8 bytes each
 * starts    of the values, and their end
 * values    UTF-8, or the codes of symbols
 * </pre>
 */
final class ColumnValues {
    /** Fewer bytes do not repay their table. */
    private static final int LEAST_CODED_BYTES = 32 << 10;

    private static final int MAX_CODED_MEAN_BYTES = 96;

    private final ByteBuffer buffer;
    private final int count;
    /** By code. Empty if the values are plain UTF-8. */
    private final long[] symbols;

    private final PackedInts starts;
    private final int valuesAt;

    ColumnValues(ByteBuffer buffer, int at, int count) {
        this.buffer = buffer;
        this.count = count;
        symbols = new long[buffer.get(at) & 0xFF];
        Arrays.setAll(symbols, code -> buffer.getLong(at + 1 + Long.BYTES * code));
        starts = new PackedInts(buffer, at + 1 + Long.BYTES * symbols.length, count + 1);
        valuesAt = starts.end();
    }

    /** @param order the values' numbers in the order of the values */
    static void write(ByteStrings values, int[] order, boolean seldomRead, SegmentOutput out) throws IOException {
        int bytes = values.start(order.length);
        int[] starts = new int[order.length + 1];
        ByteWriter sorted = new ByteWriter(bytes);
        long[] symbols = new long[0];
        if (bytes >= LEAST_CODED_BYTES && (seldomRead || bytes / order.length <= MAX_CODED_MEAN_BYTES)) {
            SymbolTable table = SymbolTable.learn(values);
            lay(values, order, table, starts, sorted);
            // The sample may have been unlike the rest.
            symbols = sorted.size() < bytes ? table.symbols() : symbols;
        }
        if (symbols.length == 0) {
            lay(values, order, null, starts, sorted);
        }
        out.write(new byte[] {(byte) symbols.length});
        out.write(symbols);
        out.write(starts);
        out.write(sorted);
    }

    /** Lays the values end to end, and notes where each starts. */
    private static void lay(
            ByteStrings values, int[] order, @Nullable SymbolTable table, int[] starts, ByteWriter sorted) {
        sorted.clear();
        for (int rank = 0; rank < order.length; rank++) {
            int from = values.start(order[rank]);
            int to = values.start(order[rank] + 1);
            if (table == null) {
                sorted.writeBytes(values.bytes(), from, to - from);
            } else {
                table.encode(values.bytes(), from, to, sorted);
            }
            starts[rank + 1] = sorted.size();
        }
    }

    /** Where the next thing in the buffer starts. */
    int end() {
        return valuesAt + starts.get(count);
    }

    void append(int code, ByteWriter out) {
        int at = valuesAt + starts.get(code);
        int end = valuesAt + starts.get(code + 1);
        if (symbols.length == 0) {
            out.writeBytes(buffer, at, end - at);
        } else {
            decode(at, end, out);
        }
    }

    /** Reads eight codes at a time. Something always follows the values in the buffer. */
    private void decode(int from, int to, ByteWriter out) {
        boolean escaped = false;
        for (int at = from; at < to; at += Long.BYTES) {
            long codes = buffer.getLong(at);
            for (int left = Math.min(to - at, Long.BYTES); left > 0; left--, codes >>>= Byte.SIZE) {
                int code = (int) codes & 0xFF;
                if (escaped) {
                    out.writeByte(code);
                    escaped = false;
                } else if (code == SymbolTable.ESCAPE) {
                    escaped = true;
                } else {
                    out.writeLowBytes(symbols[code], SymbolTable.length(symbols[code]));
                }
            }
        }
    }

    /** The code of a value; or, if there is none such, -1 less the code of the first above it. */
    int find(byte[] value) {
        int low = 0;
        for (int high = count; low < high; ) {
            int middle = (low + high) >>> 1;
            int sign = compare(middle, value);
            if (sign == 0) {
                return middle;
            }
            low = sign < 0 ? middle + 1 : low;
            high = sign < 0 ? high : middle;
        }
        return -1 - low;
    }

    private int compare(int code, byte[] value) {
        int end = valuesAt + starts.get(code + 1);
        boolean coded = symbols.length > 0;
        int same = 0;
        for (int at = valuesAt + starts.get(code); at < end; ) {
            long piece = buffer.get(at++) & 0xFF;
            int length = 1;
            if (coded && piece == SymbolTable.ESCAPE) {
                piece = buffer.get(at++);
            } else if (coded) {
                piece = symbols[(int) piece];
                length = SymbolTable.length(piece);
            }
            for (; length > 0; length--, piece >>>= Byte.SIZE) {
                int sign = same == value.length ? 1 : ((int) piece & 0xFF) - (value[same++] & 0xFF);
                if (sign != 0) {
                    return sign;
                }
            }
        }
        return same - value.length;
    }
}
