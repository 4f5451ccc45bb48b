package io.sapwood.benchmarks.signatures;

import io.sapwood.model.node.NodeKind;
import io.sapwood.store.signature.Signature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A way to sign things that have a fixed number of names each.
 *
 * @param nameSignatures the signature of each name of the vocabulary
 */
record Coding(int bits, int namesEach, int bitsPerName, List<long[]> nameSignatures) {
    static final int VOCABULARY = 1_000;

    /** The store's own hash, as it signs a path or, with more names, a block. */
    static Coding ofStore(int namesEach) {
        List<long[]> signatures = new ArrayList<>();
        for (int name = 0; name < VOCABULARY; name++) {
            long[] signature = Signature.empty();
            Signature.add(signature, NodeKind.ELEMENT, "", "name" + name);
            signatures.add(signature);
        }
        return new Coding(Signature.BITS, namesEach, Signature.BITS_PER_NAME, signatures);
    }

    /** At most 64 bits, with F ln 2 / D random ones a name, which sets about half of a signature's. */
    static Coding halfFull(int bits, int namesEach) {
        int bitsPerName = (int) Math.round(bits * Math.log(2) / namesEach);
        Random random = new Random(1);
        List<long[]> signatures = new ArrayList<>();
        for (int name = 0; name < VOCABULARY; name++) {
            long word = random.ints(bitsPerName, 0, bits)
                    .mapToLong(bit -> 1L << bit)
                    .reduce(0, (all, bit) -> all | bit);
            signatures.add(new long[] {word});
        }
        return new Coding(bits, namesEach, bitsPerName, signatures);
    }

    long[] sign(int... names) {
        long[] signature = new long[nameSignatures.get(0).length];
        for (int name : names) {
            long[] own = nameSignatures.get(name);
            Arrays.setAll(signature, word -> signature[word] | own[word]);
        }
        return signature;
    }

    /**
     * The chance that a signature covers a name that it does not have, if the hash is ideal. It follows how many bits are
     * set as they are drawn one by one; 2^-m is this chance for a signature with exactly half.
     */
    double predictedFalseDrops() {
        double[] chanceOfSetBits = new double[bits + 1];
        chanceOfSetBits[0] = 1;
        for (int draw = 0; draw < namesEach * bitsPerName; draw++) {
            for (int set = bits; set > 0; set--) {
                chanceOfSetBits[set] =
                        (chanceOfSetBits[set] * set + chanceOfSetBits[set - 1] * (bits - set + 1)) / bits;
            }
            chanceOfSetBits[0] = 0;
        }
        return IntStream.rangeClosed(0, bits)
                .mapToDouble(set -> chanceOfSetBits[set] * Math.pow((double) set / bits, bitsPerName))
                .sum();
    }

    String label() {
        return "F = " + bits + ", D = " + namesEach + ", m = " + bitsPerName;
    }
}
