package io.sapwood.store.tree;

import com.carrotsearch.hppc.IntIntHashMap;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.signature.Signature;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Up to 64 consecutive blocks of an outline, so that a scan can pass over them with one test. Immutable. */
final class Page {
    static final int CAPACITY = Long.SIZE;

    /** Below this many blocks, reading their summaries is cheaper than slicing their signatures. */
    private static final int WORTH_SLICING = 4;

    final int id;
    final BlockSlot[] slots;
    final int[] numbers;
    final int[] depths;
    final int leastDepth;

    /** For each signature bit, the blocks that have it. Made on first use. */
    private volatile long @Nullable [] slices;

    /** Each path in the page, followed by its number of nodes. Made on first use. */
    private volatile int @Nullable [] totals;

    Page(int id, BlockSlot[] slots) {
        this.id = id;
        this.slots = slots;
        numbers = new int[slots.length];
        depths = new int[slots.length];
        int least = Integer.MAX_VALUE;
        for (int i = 0; i < slots.length; i++) {
            numbers[i] = slots[i].summary.number();
            depths[i] = slots[i].summary.depth();
            least = Math.min(least, depths[i]);
        }
        leastDepth = least;
    }

    /** A bit for each block whose signature allows one of the paths. */
    long candidates(PathSet paths, PathDictionary dictionary) {
        long all = -1L >>> (CAPACITY - slots.length);
        if (slots.length < WORTH_SLICING) {
            return all;
        }
        long[] sliced = slices;
        if (sliced == null) {
            sliced = slice(dictionary);
            slices = sliced;
        }
        return all & paths.mayBeInEach(sliced);
    }

    /** How many nodes of the blocks from {@code from} up to {@code to} lie on the paths. */
    int count(PathSet paths, int from, int to) {
        int count = 0;
        if (to - from < Math.max(slots.length, WORTH_SLICING)) {
            for (int lane = from; lane < to; lane++) {
                count += slots[lane].summary.count(paths);
            }
            return count;
        }
        int[] known = totals;
        if (known == null) {
            known = total();
            totals = known;
        }
        for (int i = 0; i < known.length; i += 2) {
            count += paths.contains(known[i]) ? known[i + 1] : 0;
        }
        return count;
    }

    private int[] total() {
        IntIntHashMap byPath = new IntIntHashMap();
        for (BlockSlot slot : slots) {
            slot.summary.addCounts(byPath);
        }
        return Arrays.stream(byPath.keys().toArray())
                .flatMap(path -> IntStream.of(path, byPath.get(path)))
                .toArray();
    }

    private long[] slice(PathDictionary dictionary) {
        long[] sliced = new long[Signature.BITS];
        for (int lane = 0; lane < slots.length; lane++) {
            long[] signature = slots[lane].summary.sign(dictionary, Signature.empty());
            for (int word = 0; word < signature.length; word++) {
                for (long bits = signature[word]; bits != 0; bits &= bits - 1) {
                    sliced[word * Long.SIZE + Long.numberOfTrailingZeros(bits)] |= 1L << lane;
                }
            }
        }
        return sliced;
    }
}
