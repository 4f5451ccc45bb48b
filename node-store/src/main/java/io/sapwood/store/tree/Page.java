package io.sapwood.store.tree;

import com.carrotsearch.hppc.IntIntHashMap;
import com.carrotsearch.hppc.cursors.IntIntCursor;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.signature.Signature;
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
    final long[] stamps;
    final int leastDepth;

    /** For each signature bit, the blocks that have it. Made on first use. */
    private volatile long @Nullable [] slices;

    /** The number of nodes on each path. Made on first use. */
    private volatile @Nullable IntIntHashMap totals;

    Page(int id, BlockSlot[] slots) {
        this.id = id;
        this.slots = slots;
        numbers = new int[slots.length];
        depths = new int[slots.length];
        stamps = new long[slots.length];
        int least = Integer.MAX_VALUE;
        for (int i = 0; i < slots.length; i++) {
            numbers[i] = slots[i].summary.number();
            depths[i] = slots[i].summary.depth();
            stamps[i] = slots[i].summary.stamp();
            least = Math.min(least, depths[i]);
        }
        leastDepth = least;
    }

    /** A bit for each block whose signature allows one of the paths. */
    private long candidates(PathSet paths, PathDictionary dictionary) {

        long[] sliced = slices;
        if (sliced == null) {
            sliced = slice(dictionary);
            slices = sliced;
        }
        return paths.mayBeInEach(sliced);
    }

    /** Those of them from {@code from} up to {@code to}. The range may reach beyond the page, but must meet it. */
    long candidates(PathSet paths, PathDictionary dictionary, int from, int to) {
        if (leastDepth > paths.greatestDepth()) {
            return 0;
        }
        long range = -1L << Math.max(from, 0) & -1L >>> (CAPACITY - Math.min(to, slots.length));
        return Long.bitCount(range) < WORTH_SLICING ? range : range & candidates(paths, dictionary);
    }

    /** How many nodes of the blocks with these bits lie on the paths. */
    int count(PathSet paths, long lanes) {
        int count = 0;
        for (; lanes != 0; lanes &= lanes - 1) {
            int lane = Long.numberOfTrailingZeros(lanes);
            count += depths[lane] > paths.greatestDepth() ? 0 : slots[lane].summary.count(paths);
        }
        return count;
    }

    /** How many nodes of the whole page lie on the paths. */
    int count(PathSet paths) {
        IntIntHashMap known = totals;
        if (known == null) {
            known = new IntIntHashMap();
            for (BlockSlot slot : slots) {
                slot.summary.addCounts(known);
            }
            totals = known;
        }
        int count = 0;
        if (paths.size() < known.size()) {
            for (int path = paths.next(0); path >= 0; path = paths.next(path + 1)) {
                count += known.get(path);
            }
        } else {
            for (IntIntCursor total : known) {
                count += paths.contains(total.key) ? total.value : 0;
            }
        }
        return count;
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
