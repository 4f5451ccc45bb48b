package io.sapwood.labeling.edit;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.block.Anchor;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.Row;
import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Update;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.value.ValueProbe;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded edit scripts, against a naive tree. */
class EditScriptsTest {
    private static final int STEPS = 300;

    @ParameterizedTest
    @CsvSource({
        "1,1,true,0,1",
        "2,2,false,1,2",
        "3,4,true,2,8",
        "4,6,false,0,4",
        "5,9,true,1,3",
        "6,24,true,2,64",
        "7,256,true,2,64",
        "8,256,true,0,2"
    })
    void theStoreAgreesWithANaiveTree(
            long seed, int blockSize, boolean pack, int sparseLevels, int bucketSize, @TempDir Path folder) {
        Random random = new Random(seed);
        String xml = new RandomXml(random).document(700);
        String settings =
                "{\"blockSize\":%d,\"packSiblings\":%b,\"sparseLevels\":%d,\"bucketSize\":%d,\"partitionDepth\":3,\"partitionFactor\":3}"
                        .formatted(blockSize, pack, sparseLevels, bucketSize);
        NaiveNode naive = NaiveNode.of(sink -> TestXml.parse(xml, sink));
        RandomEdits edits = new RandomEdits(random, naive);
        Set<Long> idsEverSeen = new HashSet<>();
        List<Operation> script = new ArrayList<>();
        try (EditedStore store = new EditedStore(folder, settings, xml)) {
            while (script.size() < STEPS) {
                store.read(stored -> {
                    checkStored(stored, naive, idsEverSeen, blockSize);
                    StoredDocument edited = stored;
                    for (int updates = 1 + random.nextInt(8); updates > 0; updates--) {
                        script.add(edits.next());
                        Update update = Update.newBuilder()
                                .addOperations(script.get(script.size() - 1))
                                .build();
                        edited = store.editor
                                .apply(edited, store.store.settings(), update, EditedStore.allowance())
                                .document();
                        checkNodes(edited, naive, idsEverSeen);
                    }
                    store.commit(stored, edited);
                    return null;
                });
                if (random.nextInt(25) == 0) {
                    store.store.reopen();
                }
            }
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(
                    "Seed " + seed + " failed at step " + script.size() + ": "
                            + script.subList(Math.max(0, script.size() - 1), script.size()),
                    e);
        }
    }

    @ParameterizedTest
    @CsvSource({"1,9,true,0,1", "2,24,false,1,3", "3,64,true,0,8", "4,256,true,2,64"})
    void operationsOnManyTargetsAgreeWithANaiveTree(
            long seed, int blockSize, boolean pack, int sparseLevels, int bucketSize, @TempDir Path folder) {
        Random random = new Random(seed);
        String settings = "{\"blockSize\":%d,\"packSiblings\":%b,\"sparseLevels\":%d,\"bucketSize\":%d}"
                .formatted(blockSize, pack, sparseLevels, bucketSize);
        for (int round = 0; round < 12; round++) {
            String xml = new RandomXml(random).document(300);
            NaiveNode naive = NaiveNode.of(sink -> TestXml.parse(xml, sink));
            RandomEdits edits = new RandomEdits(random, naive);
            Set<Long> idsEverSeen = new HashSet<>();
            try (EditedStore store = new EditedStore(folder.resolve("store" + round), settings, xml)) {
                for (int step = 0; step < 8 && naive.descendants().size() < 3_000; step++) {
                    store.read(stored -> {
                        checkStored(stored, naive, idsEverSeen, blockSize);
                        Update update = Update.newBuilder()
                                .addOperations(edits.nextOnMany())
                                .build();
                        StoredDocument edited = store.editor
                                .apply(stored, store.store.settings(), update, EditedStore.allowance())
                                .document();
                        checkNodes(edited, naive, idsEverSeen);
                        checkBlocks(edited, blockSize);
                        store.commit(stored, edited);
                        return null;
                    });
                }
            }
        }
    }

    private static void checkStored(StoredDocument document, NaiveNode naive, Set<Long> idsEverSeen, int blockSize) {
        checkNodes(document, naive, idsEverSeen);
        NaiveNode reparsed = NaiveNode.of(sink -> TestXml.parse(EditedStore.xml(document), sink));
        assertThat(reparsed.descendants().toString())
                .as("serialisation")
                .isEqualTo(naive.descendants().toString());
        checkBlocks(document, blockSize);
        checkIndexes(document);
    }

    private static void checkNodes(StoredDocument document, NaiveNode naive, Set<Long> idsEverSeen) {
        long[] positions = positions(document)
                .filter(position -> document.kind(position) != NodeKind.NAMESPACE)
                .toArray();
        List<NaiveNode> nodes = naive.descendants();
        assertThat(positions.length).as("nodes").isEqualTo(nodes.size());
        for (int i = 0; i < positions.length; i++) {
            NaiveNode node = nodes.get(i);
            Block block = document.blockAt(positions[i]);
            int row = Position.row(positions[i]);
            if (node.id == 0) {
                node.id = block.id(row);
                assertThat(idsEverSeen.add(node.id)).as("a new id").isTrue();
            }
            List<Object> found = List.of(
                    block.id(row),
                    block.kind(row),
                    block.name(row),
                    block.value(row),
                    document.id(document.parent(positions[i])),
                    document.positionOf(node.id));
            List<Object> expected = List.of(node.id, node.kind, node.name, node.value, node.parent.id, positions[i]);
            if (!found.equals(expected)) {
                assertThat(found).isEqualTo(expected);
            }
        }
    }

    /** Tags in document order have rising numbers, which gives ancestry too; and anchors agree with their elements. */
    static void checkBlocks(StoredDocument document, int blockSize) {
        List<BucketNumber> tags = new ArrayList<>();
        List<Row> open = new ArrayList<>();
        Map<Long, Long> partitions = new HashMap<>(Map.of(0L, 0L));
        IntConsumer closeTo = depth -> {
            while (open.size() > depth) {
                tags.add(open.remove(open.size() - 1).end());
            }
        };
        for (int ordinal = 0; ordinal < document.blockCount(); ordinal++) {
            Block block = document.block(ordinal).block();
            closeTo.accept(block.depth());
            long anchorId = open.isEmpty() ? 0 : open.get(open.size() - 1).id();
            assertThat(block.anchor())
                    .isEqualTo(new Anchor(anchorId, open.stream().map(Row::name).toList(), partitions.get(anchorId)));
            assertThat(block.size() <= blockSize || block.kind(block.size() - 1).inStartTag())
                    .as("within the block size")
                    .isTrue();
            List<Row> rows = block.rows();
            long[] blockPartitions = block.partitions();
            for (int i = 0; i < rows.size(); i++) {
                closeTo.accept(rows.get(i).depth());
                if (rows.get(i).isElement()) {
                    tags.add(rows.get(i).start());
                    open.add(rows.get(i));
                    partitions.put(rows.get(i).id(), blockPartitions[i]);
                }
            }
        }
        closeTo.accept(0);
        assertThat(tags).isEqualTo(List.copyOf(new TreeSet<>(tags)));
        assertThat(document.entry().head().getNodes())
                .isEqualTo(positions(document).count());
    }

    static void checkIndexes(StoredDocument document) {
        Map<Integer, Long> counts = positions(document)
                .boxed()
                .collect(Collectors.groupingBy(
                        position -> document.block(Position.ordinal(position)).path(Position.row(position)),
                        Collectors.counting()));
        BitSet every = new BitSet();
        for (int path = 1; path < document.paths().size(); path++) {
            every.set(path);
            if (path % 7 == 0) {
                BitSet one = new BitSet();
                one.set(path);
                PathSet paths = new PathSet(document.paths(), one);
                assertThat(document.count(paths, 0, document.end())).isEqualTo(counts.getOrDefault(path, 0L));
                assertThat(document.entry().mayHold(paths) || !counts.containsKey(path))
                        .as("the document's signature")
                        .isTrue();
            }
        }
        List<ValueProbe> probes =
                new ArrayList<>(List.of(ValueProbe.between(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY)));
        RandomXml.VALUES.forEach(value -> ValueProbe.equalTo(value).ifPresent(probes::add));
        for (ValueProbe probe : probes) {
            List<Long> posted = new ArrayList<>();
            probe.candidates(
                    document.postings(), new PathSet(document.paths(), every), (serial, node) -> posted.add(node));
            assertThat(posted.stream().sorted().toList())
                    .as("postings")
                    .isEqualTo(positions(document)
                            .filter(position -> document.kind(position) == NodeKind.TEXT
                                    || document.kind(position) == NodeKind.ATTRIBUTE)
                            .filter(position -> probe.matches(document.blockAt(position), Position.row(position)))
                            .mapToObj(document::id)
                            .sorted()
                            .toList());
        }
    }

    private static LongStream positions(StoredDocument document) {
        return LongStream.iterate(0, position -> position < document.end(), document::next);
    }
}
