package io.sapwood.benchmarks.signatures;

import io.sapwood.store.signature.SlicedSignatures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** The signatures of seeded random paths, each of distinct names. */
final class SignatureFile {
    private final Coding coding;
    private final List<long[]> signatures = new ArrayList<>();
    private final SlicedSignatures sliced;
    private final List<int[]> paths = new ArrayList<>();

    SignatureFile(Coding coding, int size) {
        this.coding = coding;
        sliced = new SlicedSignatures(coding.bits());
        Random random = new Random(size);
        for (int i = 0; i < size; i++) {
            int[] names = random.ints(0, Coding.VOCABULARY)
                    .distinct()
                    .limit(coding.namesEach())
                    .toArray();
            long[] signature = coding.sign(names);
            paths.add(names);
            signatures.add(signature);
            sliced.add(signature);
        }
    }

    List<long[]> signatures() {
        return signatures;
    }

    SlicedSignatures sliced() {
        return sliced;
    }

    /** The signatures of queries for the first few names of stored paths, so that each has an answer. */
    List<long[]> queries(int count, int names) {
        return paths.stream()
                .limit(count)
                .map(path -> coding.sign(Arrays.copyOf(path, names)))
                .toList();
    }

    /** Asks for every name in turn: of the paths that lack it, the share that match all the same. */
    double falseDrops() {
        long matches = coding.nameSignatures().stream()
                .mapToLong(name -> sliced.matching(name).cardinality())
                .sum();
        long holding = (long) paths.size() * coding.namesEach();
        return (double) (matches - holding) / ((long) paths.size() * Coding.VOCABULARY - holding);
    }
}
