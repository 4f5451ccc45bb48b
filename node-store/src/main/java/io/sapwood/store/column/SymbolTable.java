package io.sapwood.store.column;

import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.model.codec.ByteWriter;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Shortens strings, each on its own, by writing a byte for each of 255 common pieces. A piece that is not among them is
 * written as {@link #ESCAPE} and its one byte. Immutable.
 *
 * <p>A <em>symbol</em> is a piece as a long: up to seven bytes, the first lowest, and their count in the highest byte.
 */
final class SymbolTable {
    static final int ESCAPE = 255;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int MAX_LENGTH = 7;
    private static final int LENGTH_SHIFT = Byte.SIZE * MAX_LENGTH;
    private static final int SAMPLE_BYTES = 16 << 10;
    private static final int SAMPLED_HEAD_BYTES = 256;
    /** All rounds together then look at fewer bytes than are encoded. */
    private static final int LEAST_STRIDE = 8;

    /** Each round can double the length of a symbol. */
    private static final int ROUNDS = 5;

    private static final int BUCKET_BITS = 11;

    /** By code, the shortest first. */
    private final long[] symbols;
    /** The code of each single byte, or {@link #ESCAPE}. */
    private final int[] singles = new int[1 << Byte.SIZE];
    /** The longer symbols are chained by a hash of their first two bytes, the longest first. {@link #ESCAPE} ends a chain. */
    private final int[] chains = new int[1 << BUCKET_BITS];

    private final int[] nextInChain = new int[ESCAPE];

    private SymbolTable(long[] symbols) {
        this.symbols = symbols;
        Arrays.sort(symbols);
        Arrays.fill(singles, ESCAPE);
        Arrays.fill(chains, ESCAPE);
        for (int code = 0; code < symbols.length; code++) {
            if (length(symbols[code]) == 1) {
                singles[(int) symbols[code] & 0xFF] = code;
            } else {
                nextInChain[code] = chains[bucket(symbols[code])];
                chains[bucket(symbols[code])] = code;
            }
        }
    }

    /** The table that suits a sample of the strings. Each round keeps the best of the last one's symbols and their pairs. */
    static SymbolTable learn(ByteStrings strings) {
        int bytes = strings.start(strings.size());
        int stride = Math.max(bytes / SAMPLE_BYTES, LEAST_STRIDE);
        SymbolTable table = new SymbolTable(new long[0]);
        for (int round = 0; round < ROUNDS; round++) {
            LongIntHashMap gains = new LongIntHashMap(bytes / stride / 2);
            for (int string = round % strings.size(); string < strings.size(); string += stride) {
                int from = strings.start(string);
                table.weigh(
                        strings.bytes(),
                        from,
                        from + Math.min(strings.start(string + 1) - from, SAMPLED_HEAD_BYTES),
                        gains);
            }
            table = new SymbolTable(best(gains));
        }
        return table;
    }

    /** Credits each symbol that could have been used with the bytes that it would have stood for. */
    private void weigh(byte[] bytes, int from, int to, LongIntHashMap gains) {
        int previous = 0;
        for (int at = from; at < to; at += previous) {
            int code = longestAt(bytes, at, to);
            int length = code == ESCAPE ? 1 : length(symbols[code]);
            // A single byte counts for more, as it costs two without a symbol.
            gains.addTo(symbol(bytes, at, length), length == 1 ? 4 : length);
            int joined = Math.min(previous + length, MAX_LENGTH);
            if (previous > 0 && previous < joined) {
                gains.addTo(symbol(bytes, at - previous, joined), joined);
            }
            previous = length;
        }
    }

    /** Most were met once, and are not worth ranking. */
    private static long[] best(LongIntHashMap gains) {
        long[] candidates = Arrays.stream(gains.keys().toArray())
                .filter(symbol -> gains.get(symbol) > length(symbol))
                .sorted()
                .toArray();
        long[] ranked = new long[candidates.length];
        Arrays.setAll(ranked, i -> ((long) -gains.get(candidates[i]) << Integer.SIZE) | i);
        Arrays.sort(ranked);
        return Arrays.stream(ranked)
                .limit(ESCAPE)
                .map(rank -> candidates[(int) rank])
                .toArray();
    }

    /** By code. */
    long[] symbols() {
        return symbols.clone();
    }

    void encode(byte[] bytes, int from, int to, ByteWriter out) {
        for (int at = from; at < to; ) {
            int code = longestAt(bytes, at, to);
            out.writeByte(code);
            if (code == ESCAPE) {
                out.writeByte(bytes[at++]);
            } else {
                at += length(symbols[code]);
            }
        }
    }

    private int longestAt(byte[] bytes, int at, int to) {
        long ahead = word(bytes, at);
        for (int code = chains[bucket(ahead)]; code != ESCAPE; code = nextInChain[code]) {
            int length = length(symbols[code]);
            if (((ahead ^ symbols[code]) & mask(length)) == 0 && length <= to - at) {
                return code;
            }
        }
        return singles[bytes[at] & 0xFF];
    }

    static int length(long symbol) {
        return (int) (symbol >>> LENGTH_SHIFT);
    }

    private static long symbol(byte[] bytes, int at, int length) {
        return (long) length << LENGTH_SHIFT | (word(bytes, at) & mask(length));
    }

    private static long mask(int length) {
        return (1L << (Byte.SIZE * length)) - 1;
    }

    private static long word(byte[] bytes, int at) {
        return at + Long.BYTES <= bytes.length
                ? (long) LONGS.get(bytes, at)
                : (long) LONGS.get(Arrays.copyOfRange(bytes, at, at + Long.BYTES), 0);
    }

    private static int bucket(long symbol) {
        return (((int) symbol & 0xFFFF) * 0x9E3779B1) >>> (Integer.SIZE - BUCKET_BITS);
    }
}
