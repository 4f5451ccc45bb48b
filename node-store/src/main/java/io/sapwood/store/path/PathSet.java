package io.sapwood.store.path;

import io.sapwood.store.signature.Signature;
import java.util.Arrays;
import java.util.BitSet;

/** Some paths of one dictionary, with the signature that anything holding one of them must cover. Immutable. */
public final class PathSet {
    private final long[] members;
    private final long[] signature = Signature.empty();
    private final int size;
    private final int first;
    private final int greatestDepth;

    public PathSet(PathDictionary dictionary, BitSet paths) {
        members = paths.toLongArray();
        size = paths.cardinality();
        first = paths.nextSetBit(0);
        Arrays.fill(signature, -1L);
        int deepest = -1;
        for (int path = paths.nextSetBit(0); path >= 0; path = paths.nextSetBit(path + 1)) {
            deepest = Math.max(deepest, dictionary.depth(path));
            long[] own = dictionary.signature(path);
            for (int word = 0; word < Signature.WORDS; word++) {
                signature[word] &= own[word];
            }
        }
        greatestDepth = deepest;
    }

    public static PathSet of(PathDictionary dictionary, int path) {
        BitSet one = new BitSet();
        one.set(path);
        return new PathSet(dictionary, one);
    }

    public boolean contains(int path) {
        return path >> 6 < members.length && (members[path >> 6] & 1L << path) != 0;
    }

    /** The index of the first member in a range of the array, or one that is not before the range's end. */
    int indexIn(int[] paths, int from, int to) {
        int index = from;
        if (size == 1) {
            // Child steps mostly reach a single path.
            while (index < to && paths[index] != first) {
                index++;
            }
        } else {
            while (index < to && !contains(paths[index])) {
                index++;
            }
        }
        return index;
    }

    /** The first member from this path on, or -1. */
    public int next(int path) {
        for (int word = path >> 6; word < members.length; word++) {
            long rest = members[word] & (word == path >> 6 ? -1L << path : -1L);
            if (rest != 0) {
                return word * Long.SIZE + Long.numberOfTrailingZeros(rest);
            }
        }
        return -1;
    }

    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return members.length == 0;
    }

    /** The depth of the deepest path's nodes. A block that starts deeper than this holds none of the paths. */
    public int greatestDepth() {
        return greatestDepth;
    }

    public BitSet toBitSet() {
        return BitSet.valueOf(members);
    }

    /** Whether something with this signature may hold one of the paths. */
    public boolean mayBeIn(long[] stored) {
        return !isEmpty() && Signature.covers(stored, signature);
    }

    /** The same test for 64 signatures at once, sliced into one word for each bit. */
    public long mayBeInEach(long[] slices) {
        long lanes = -1L;
        for (int word = 0; word < Signature.WORDS; word++) {
            for (long bits = signature[word]; bits != 0 && lanes != 0; bits &= bits - 1) {
                lanes &= slices[word * Long.SIZE + Long.numberOfTrailingZeros(bits)];
            }
        }
        return lanes;
    }
}
