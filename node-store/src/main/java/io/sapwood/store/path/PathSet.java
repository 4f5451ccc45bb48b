package io.sapwood.store.path;

import io.sapwood.store.signature.Signature;
import java.util.Arrays;
import java.util.BitSet;

/** Some paths of one dictionary, with the signature that anything holding one of them must cover. Immutable. */
public final class PathSet {
    private final long[] members;
    private final long[] signature = Signature.empty();
    private final int[] signatureBits;
    private final int greatestDepth;

    public PathSet(PathDictionary dictionary, BitSet paths) {
        members = paths.toLongArray();
        Arrays.fill(signature, -1L);
        greatestDepth = paths.stream().map(dictionary::depth).max().orElse(-1);
        for (int path = paths.nextSetBit(0); path >= 0; path = paths.nextSetBit(path + 1)) {
            long[] own = dictionary.signature(path);
            for (int word = 0; word < Signature.WORDS; word++) {
                signature[word] &= own[word];
            }
        }
        signatureBits = BitSet.valueOf(signature).stream().toArray();
    }

    public boolean contains(int path) {
        return path >> 6 < members.length && (members[path >> 6] & 1L << path) != 0;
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
        for (int i = 0; i < signatureBits.length && lanes != 0; i++) {
            lanes &= slices[signatureBits[i]];
        }
        return lanes;
    }
}
