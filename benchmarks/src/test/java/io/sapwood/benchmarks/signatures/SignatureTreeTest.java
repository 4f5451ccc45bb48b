package io.sapwood.benchmarks.signatures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SignatureTreeTest {
    static List<Coding> codings() {
        return List.of(Coding.halfFull(8, 4), Coding.halfFull(32, 4), Coding.ofStore(40));
    }

    @ParameterizedTest
    @MethodSource("codings")
    void everyStructureFindsWhatAScanDoes(Coding coding) {
        SignatureFile file = new SignatureFile(coding, 700);
        SignatureTree trie = SignatureTree.trie(file.signatures(), coding.bits());
        SignatureTree patricia = SignatureTree.patricia(file.signatures(), coding.bits());
        for (long[] query : file.queries(50, 2)) {
            BitSet expected = new BitSet();
            for (int i = 0; i < file.signatures().size(); i++) {
                BitSet missing = BitSet.valueOf(query);
                missing.andNot(BitSet.valueOf(file.signatures().get(i)));
                expected.set(i, missing.isEmpty());
            }
            assertThat(List.of(
                            trie.matching(query),
                            patricia.matching(query),
                            file.sliced().matching(query)))
                    .containsOnly(expected);
        }
    }

    @ParameterizedTest
    @MethodSource("codings")
    void falseDropsAreAsPredicted(Coding coding) {
        assertThat(new SignatureFile(coding, 5_000).falseDrops())
                .isCloseTo(coding.predictedFalseDrops(), withinPercentage(10));
    }
}
