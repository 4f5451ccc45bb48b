package io.sapwood.engine.join;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.node.RandomXml;
import io.sapwood.store.Snapshot;
import io.sapwood.store.TestStore;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scans and semi-joins, against nested loops and under random skipping. */
class SemiJoinsTest {
    private interface Related {
        boolean test(int upper, int lower);
    }

    private interface Join {
        Cursor of(StoredDocument document, Cursor upper, Cursor lower);
    }

    @ParameterizedTest
    @CsvSource({"1,true", "2,false", "5,true", "6,false", "32,true", "256,true"})
    void everySemiJoinMatchesANestedLoop(int blockSize, boolean packSiblings, @TempDir Path folder) {
        try (TestStore store = new TestStore(folder, FlatDocument.settings(blockSize, packSiblings))) {
            for (int seed = 0; seed < 6; seed++) {
                Random random = new Random(seed);
                store.load("d", new RandomXml(random).document(300));
                try (Snapshot snapshot = store.store().snapshot()) {
                    FlatDocument flat = new FlatDocument(
                            snapshot.collection(TestStore.COLLECTION).open("d"));
                    Related below = flat::isAncestor;
                    Related atOrBelow = (upper, lower) -> upper == lower || flat.isAncestor(upper, lower);
                    Related child = (upper, lower) -> flat.parent(lower) == upper;
                    for (int round = 0; round < 12; round++) {
                        check(flat, random, SemiJoins::descendants, below, false);
                        check(flat, random, SemiJoins::descendantsOrSelf, atOrBelow, false);
                        check(flat, random, SemiJoins::children, child, false);
                        check(flat, random, SemiJoins::ancestors, below, true);
                        check(flat, random, SemiJoins::ancestorsOrSelf, atOrBelow, true);
                        check(flat, random, SemiJoins::parents, child, true);
                        checkScan(flat, random);
                    }
                }
            }
        }
    }

    private static void check(FlatDocument flat, Random random, Join join, Related related, boolean keepsUpper) {
        int[] uppers = sample(flat.size(), random);
        int[] lowers = sample(flat.size(), random);
        IntStream kept = keepsUpper
                ? IntStream.of(uppers)
                        .filter(upper -> IntStream.of(lowers).anyMatch(lower -> related.test(upper, lower)))
                : IntStream.of(lowers)
                        .filter(lower -> IntStream.of(uppers).anyMatch(upper -> related.test(upper, lower)));
        Supplier<Cursor> cursor = () -> join.of(flat.document(), cursor(flat, uppers), cursor(flat, lowers));
        checkCursor(cursor, kept.mapToLong(flat::position).toArray(), flat, random);
    }

    private static void checkScan(FlatDocument flat, Random random) {
        BitSet chosen = new BitSet();
        IntStream.of(sample(flat.document().paths().size(), random)).forEach(chosen::set);
        PathSet paths = new PathSet(flat.document().paths(), chosen);
        long from = random.nextBoolean() ? Position.ROOT : flat.position(random.nextInt(flat.size()));
        long to = random.nextBoolean() ? Cursor.END : flat.position(random.nextInt(flat.size()));
        long[] expected = IntStream.of(flat.on(paths))
                .mapToLong(flat::position)
                .filter(position -> position >= from && position < to)
                .toArray();
        checkCursor(() -> Cursor.scan(flat.document(), paths, from, to), expected, flat, random);
    }

    private static void checkCursor(Supplier<Cursor> cursors, long[] expected, FlatDocument flat, Random random) {
        assertThat(cursors.get().toArray()).isEqualTo(expected);
        assertThat(cursors.get().cost()).isGreaterThanOrEqualTo(expected.length);
        Cursor cursor = cursors.get();
        for (int node : sample(flat.size(), random)) {
            long target = flat.position(node) + random.nextInt(2);
            long first = LongStream.of(expected)
                    .filter(position -> position >= target)
                    .findFirst()
                    .orElse(Cursor.END);
            assertThat(cursor.advance(target)).isEqualTo(first);
        }
    }

    private static Cursor cursor(FlatDocument flat, int[] nodes) {
        return Cursor.of(IntStream.of(nodes).mapToLong(flat::position).toArray());
    }

    private static int[] sample(int size, Random random) {
        int oneIn = 1 << random.nextInt(7);
        return IntStream.range(0, size)
                .filter(index -> random.nextInt(oneIn) == 0)
                .toArray();
    }
}
