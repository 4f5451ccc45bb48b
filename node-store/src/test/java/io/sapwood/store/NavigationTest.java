package io.sapwood.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.block.Block;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.tree.ValueSearch;
import io.sapwood.store.value.ValueProbe;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Navigation and the value and path indexes, against a flat list of the nodes. */
class NavigationTest {
    private record Node(NodeKind kind, int depth, int parent, Name name, String value) {}

    @ParameterizedTest
    @CsvSource({"1,true", "2,false", "5,true", "6,false", "32,true", "256,true"})
    void everyStepAgreesWithAFlatList(int blockSize, boolean packSiblings, @TempDir Path folder) {
        Settings settings = Settings.parse("{\"blockSize\":%d,\"packSiblings\":%b}".formatted(blockSize, packSiblings));
        try (TestStore store = new TestStore(folder, settings)) {
            for (int seed = 0; seed < 4; seed++) {
                String xml = new RandomXml(new Random(seed)).document(seed == 0 ? 9_000 : 600);
                store.load("d" + seed % 3, xml);
                if (seed % 2 == 1) {
                    store.reopen();
                }
                try (Snapshot snapshot = store.store().snapshot()) {
                    StoredDocument document =
                            snapshot.collection(TestStore.COLLECTION).open("d" + seed % 3);
                    checkSteps(document, flatten(xml));
                    checkIndexes(document, flatten(xml));
                }
            }
        }
    }

    /** A node's id is its index in the list. */
    private static void checkSteps(StoredDocument document, List<Node> nodes) {
        long position = Position.ROOT;
        for (int id = 1; id < nodes.size(); id++) {
            assertThat(document.previous(document.next(position))).isEqualTo(position);
            position = document.next(position);
            Node node = nodes.get(id);
            Block block = document.blockAt(position);
            int row = Position.row(position);
            int parent = (int) document.id(document.parent(position));
            assertThat(new Node(block.kind(row), block.depth(row), parent, block.name(row), block.value(row)))
                    .isEqualTo(node);
            assertThat(document.positionOf(id)).isEqualTo(position);
            int end = id + 1;
            while (end < nodes.size() && nodes.get(end).depth() > node.depth()) {
                end++;
            }
            assertThat(document.subtreeEnd(position))
                    .isEqualTo(end == nodes.size() ? document.end() : document.positionOf(end));
            assertThat(document.previousAtOrAbove(document.subtreeEnd(position), node.depth()))
                    .isEqualTo(position);
        }
        assertThat(document.next(position)).isEqualTo(document.end());
    }

    private static void checkIndexes(StoredDocument document, List<Node> nodes) {
        PathDictionary dictionary = document.paths();
        BitSet named = new BitSet();
        IntStream.range(1, dictionary.size())
                .filter(path -> dictionary.nameId(path) == dictionary.findName("", "x"))
                .forEach(named::set);
        PathSet paths = new PathSet(dictionary, named);
        Function<Predicate<String>, long[]> expected = test -> IntStream.range(1, nodes.size())
                .filter(id -> nodes.get(id).name().equals(Name.of("x"))
                        && test.test(nodes.get(id).value()))
                .mapToLong(document::positionOf)
                .toArray();
        long[] all = expected.apply(value -> true);
        assertThat(document.count(paths, Position.ROOT, document.end())).isEqualTo(all.length);
        assertThat(document.count(paths, all[3], all[all.length - 2])).isEqualTo(all.length - 5);
        assertThat(ValueSearch.find(document, ValueProbe.equalTo("otter").orElseThrow(), paths))
                .isEqualTo(expected.apply("otter"::equals));
        assertThat(ValueSearch.find(document, ValueProbe.between(-4, 2), paths))
                .isEqualTo(expected.apply(Set.of("-4", "1", "2", " 2 ")::contains));
    }

    private static List<Node> flatten(String xml) {
        List<Node> nodes = new ArrayList<>(List.of(new Node(null, -1, -1, Name.NONE, "")));
        Deque<Integer> open = new ArrayDeque<>(List.of(0));
        TestXml.parse(xml, new NodeSink() {
            @Override
            public void startElement(Name name) {
                leaf(NodeKind.ELEMENT, name, "");
                open.push(nodes.size() - 1);
            }

            @Override
            public void endElement() {
                open.pop();
            }

            @Override
            public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
                nodes.add(new Node(kind, open.size() - 1, open.peek(), name, new String(utf8, offset, length, UTF_8)));
            }
        });
        return nodes;
    }
}
