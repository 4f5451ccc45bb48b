package io.sapwood.store.signature;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Signatures stored by bit position: slice b has bit b of every signature. A match ANDs the slices of the query's bits,
 * which decides 64 signatures a word in a loop that the JIT vectorises. Not safe for concurrent use.
 */
public final class SlicedSignatures {
    /** Words matched at a time, so that the running result stays in the first-level cache. */
    private static final int STRIPE_WORDS = 1_024;

    private final long[][] slices;
    private int size;

    public SlicedSignatures(int bits) {
        slices = new long[bits][1];
    }

    public void add(long[] signature) {
        if (size == slices[0].length * Long.SIZE) {
            Arrays.setAll(slices, bit -> Arrays.copyOf(slices[bit], 2 * slices[bit].length));
        }
        for (int word = 0; word < signature.length; word++) {
            for (long bits = signature[word]; bits != 0; bits &= bits - 1) {
                slices[word * Long.SIZE + Long.numberOfTrailingZeros(bits)][size >> 6] |= 1L << size;
            }
        }
        size++;
    }

    /** The signatures, numbered as they were added, that have every bit of the query. */
    public BitSet matching(long[] query) {
        long[] matches = new long[(size + Long.SIZE - 1) >> 6];
        Arrays.fill(matches, -1L);
        int[] bits = BitSet.valueOf(query).stream().toArray();
        for (int from = 0; from < matches.length; from += STRIPE_WORDS) {
            int to = Math.min(from + STRIPE_WORDS, matches.length);
            for (int bit : bits) {
                long[] slice = slices[bit];
                for (int word = from; word < to; word++) {
                    matches[word] &= slice[word];
                }
            }
        }
        BitSet result = BitSet.valueOf(matches);
        result.clear(size, matches.length * Long.SIZE);
        return result;
    }
}
