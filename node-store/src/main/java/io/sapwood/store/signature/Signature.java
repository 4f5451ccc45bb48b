package io.sapwood.store.signature;

import com.carrotsearch.hppc.BitMixer;
import io.sapwood.model.node.NodeKind;

/**
 * A superimposed code of names, as an array of {@link #WORDS} longs. A path's signature has the bits of all its names, a
 * block's those of all its paths, and a document's those of all its blocks. What lacks a bit of a query's signature
 * cannot match it; what has them all may still be a false drop.
 *
 * <p>Documents' signatures are stored, so the hash is part of the store's format.
 */
public final class Signature {
    public static final int BITS = 256;
    public static final int WORDS = BITS / Long.SIZE;

    /** BITS × ln 2 / D, for the D of about 40 names that a busy block has. */
    public static final int BITS_PER_NAME = 4;

    private Signature() {}

    public static long[] empty() {
        return new long[WORDS];
    }

    /** Sets the bits of one step of a path. Texts and comments have the empty name. */
    public static void add(long[] signature, NodeKind kind, String uri, String local) {
        long hash = (31L * uri.hashCode() + kind.code()) << 32 ^ local.hashCode();
        hash = BitMixer.mix64(hash + 1);
        for (int i = 0; i < BITS_PER_NAME; i++, hash >>>= 16) {
            int bit = (int) hash & (BITS - 1);
            signature[bit >> 6] |= 1L << bit;
        }
    }

    public static void addAll(long[] signature, long[] other) {
        for (int word = 0; word < WORDS; word++) {
            signature[word] |= other[word];
        }
    }

    /** Whether {@code stored} has every bit of {@code query}. */
    public static boolean covers(long[] stored, long[] query) {
        for (int word = 0; word < WORDS; word++) {
            if ((query[word] & ~stored[word]) != 0) {
                return false;
            }
        }
        return true;
    }
}
