package io.sapwood.engine.join;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.BlockCutter;
import io.sapwood.model.block.Row;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.RandomXml;
import io.sapwood.store.Snapshot;
import io.sapwood.store.TestStore;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Every algorithm against a nested loop. */
class StructuralJoinTest {
    private static final List<String> SIDES =
            List.of("a", "b", "*", "*:c", "r", "a/b", "d//a", "/r/*", "c/*/*/d", "text()", "@x", "node()", "comment()");
    private static final List<Relation> RELATIONS =
            List.of(Relation.DESCENDANT, Relation.CHILD, Relation.ONLY_CHILD, Relation.near(2), Relation.near(4));

    private record Pair(long ancestor, long descendant) {}

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"1,true", "2,false", "3,true", "6,false", "8,true", "32,true", "32,false", "256,true"})
    void everyAlgorithmMatchesANestedLoopBeforeAndAfterEdits(int blockSize, boolean packSiblings) {
        try (TestStore store = new TestStore(folder, FlatDocument.settings(blockSize, packSiblings))) {
            for (int seed = 0; seed < 3; seed++) {
                Random random = new Random(31L * blockSize + seed);
                store.load("d", new RandomXml(random).document(400));
                try (Snapshot snapshot = store.store().snapshot()) {
                    StoredDocument document =
                            snapshot.collection(TestStore.COLLECTION).open("d");
                    check(new FlatDocument(document), random);
                    for (int edit = 0; edit < 10; edit++) {
                        document = renameAndRecut(document, random, 10_000 * (edit + 1));
                    }
                    check(new FlatDocument(document), random);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource(JoinAlgorithm.class)
    void pairsBeyondTheLimitAreCountedWithoutBeingListed(JoinAlgorithm algorithm) {
        int depth = 1_000;
        int leaves = 10_000;
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", "<a>".repeat(depth) + "<b/>".repeat(leaves) + "</a>".repeat(depth));
            List<Long> listed = new ArrayList<>();
            Pairs pairs = new Pairs(2, (document, ancestor, descendant) -> listed.add(document.id(ancestor)), () -> {});
            try (Snapshot snapshot = store.store().snapshot()) {
                StoredDocument document =
                        snapshot.collection(TestStore.COLLECTION).open("d");
                join(document, "a", "b", Relation.DESCENDANT).run(document, algorithm, pairs);
            }
            assertThat(pairs.count()).isEqualTo((long) depth * leaves);
            assertThat(listed).containsExactly(1L, 2L);
        }
    }

    private static void check(FlatDocument flat, Random random) {
        StoredDocument document = flat.document();
        RandomXml choices = new RandomXml(random);
        for (int round = 0; round < 25; round++) {
            String upper = choices.pick(SIDES);
            String lower = choices.pick(SIDES);
            StructuralJoin join = join(document, upper, lower, choices.pick(RELATIONS));
            List<Pair> expected = nestedLoop(flat, join);
            for (JoinAlgorithm algorithm : JoinAlgorithm.values()) {
                for (int limit : List.of(0, random.nextInt(expected.size() + 1), expected.size())) {
                    List<Pair> listed = new ArrayList<>();
                    Pairs pairs = new Pairs(limit, (in, above, below) -> listed.add(new Pair(above, below)), () -> {});
                    (random.nextBoolean() ? join : join.narrowed(document.paths())).run(document, algorithm, pairs);
                    String what =
                            "%s of %s and %s, %s, limit %d".formatted(algorithm, upper, lower, join.relation(), limit);
                    assertThat(pairs.count()).as(what).isEqualTo(expected.size());
                    assertThat(listed).as(what).isEqualTo(expected.subList(0, limit));
                }
            }
        }
    }

    private static StructuralJoin join(StoredDocument document, String upper, String lower, Relation relation) {
        return new StructuralJoin(
                PathPattern.parse(upper, Map.of()).resolve(document.paths()),
                PathPattern.parse(lower, Map.of()).resolve(document.paths()),
                relation);
    }

    private static List<Pair> nestedLoop(FlatDocument flat, StructuralJoin join) {
        List<Pair> pairs = new ArrayList<>();
        int[] uppers = flat.on(join.ancestors());
        for (int lower : flat.on(join.descendants())) {
            for (int upper : uppers) {
                if (flat.isAncestor(upper, lower)
                        && flat.depth(lower) - flat.depth(upper)
                                <= join.relation().distance()
                        && (!join.relation().onlyChild() || content(flat, upper).equals(List.of(lower)))) {
                    pairs.add(new Pair(flat.position(upper), flat.position(lower)));
                }
            }
        }
        return pairs;
    }

    private static List<Integer> content(FlatDocument flat, int parent) {
        return IntStream.range(1, flat.size())
                .filter(node -> flat.parent(node) == parent)
                .filter(node -> {
                    Block block = flat.document().blockAt(flat.position(node));
                    int row = Position.row(flat.position(node));
                    return block.is(row, NodeKind.ELEMENT)
                            || (block.is(row, NodeKind.TEXT)
                                    && !block.value(row).isBlank());
                })
                .boxed()
                .toList();
    }

    /** Renames the empty elements of one block and cuts it anew, so that block numbers leave document order. */
    private static StoredDocument renameAndRecut(StoredDocument document, Random random, int firstNumber) {
        int ordinal = random.nextInt(document.blockCount());
        Block block = document.block(ordinal).block();
        List<BlockCutter.Ancestor> above = new ArrayList<>();
        for (long node = document.parent(Position.of(ordinal, 0));
                node != Position.ROOT;
                node = document.parent(node)) {
            above.add(
                    0,
                    new BlockCutter.Ancestor(
                            document.id(node), document.blockAt(node).name(Position.row(node)), 0));
        }
        List<Block> blocks = new ArrayList<>();
        BlockCutter cutter = new BlockCutter(
                FlatDocument.settings(1 + random.nextInt(8), random.nextBoolean()),
                block.partitioning(),
                above,
                IntStream.concat(IntStream.of(block.number()), IntStream.iterate(firstNumber, number -> number + 1))
                        .iterator()::nextInt,
                draft -> blocks.add(draft.toBlock()));
        List<Row> rows = block.rows();
        for (int row = 0; row < rows.size(); row++) {
            boolean empty = block.is(row, NodeKind.ELEMENT) && block.end(row) == row + 1 && row + 1 < block.size();
            cutter.add(empty ? rows.get(row).withName(Name.of("b")) : rows.get(row));
        }
        cutter.finish(block.next());
        return document.splice(ordinal, ordinal + 1, blocks);
    }
}
