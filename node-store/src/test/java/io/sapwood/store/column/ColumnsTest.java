package io.sapwood.store.column;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.node.RandomXml;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.TestStore;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.value.Numbers;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Columns hold what the blocks do, whatever has happened to the documents or to the files. */
class ColumnsTest {
    private static final int SEGMENT_ROWS = 600;
    private static final Settings SETTINGS = Settings.parse("{\"blockSize\": 12}");

    @TempDir
    Path folder;

    private final Random random = new Random(5);

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void theyFollowLoadsReplacementsAndDeletions(int seed) {
        random.setSeed(seed);
        try (TestStore store = open()) {
            for (int step = 0; step < 120; step++) {
                String name = List.of("", "é", "\uFB01", "\uD83C\uDF33").get(random.nextInt(4)) + random.nextInt(8);
                if (random.nextInt(5) == 0) {
                    store.apply(List.of(new Change.OfHead(new DocumentKey(TestStore.COLLECTION, name), null)));
                } else {
                    store.load(name, new RandomXml(random).document(random.nextInt(9) == 0 ? 900 : 20));
                }
                if (step == 0 || random.nextInt(10) == 0) {
                    store.tidy();
                }
                if (random.nextInt(30) == 0) {
                    store.reopen();
                }
                assertTrue(store);
            }
        }
    }

    @Test
    void smallDocumentsShareSegments() throws IOException {
        try (TestStore store = open()) {
            for (int i = 0; i < 600; i++) {
                store.load(i * 7919 % 600 + ".xml", "<o n='" + i + "'/>");
                if (i % 50 == 49) {
                    store.tidy();
                }
            }
            assertTrue(store);
            assertThat(files()).hasSizeBetween(2, 6);
            assertThat(store.<Integer>columns(Columns::stretchCount)).isLessThanOrEqualTo(6);
        }
    }

    @Test
    void aRestartKeepsTheFiles() throws IOException {
        try (TestStore store = filled()) {
            List<Path> before = files();
            store.reopen();
            store.tidy();
            assertThat(files()).hasSizeGreaterThan(3).isEqualTo(before);
            assertTrue(store);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"missing", "empty", "cut", "flipped", "newer", "foreign"})
    void aSpoiledFileIsBuiltAgain(String fault) throws IOException {
        filled().close();
        List<Path> before = files();
        Path file = before.get(1);
        byte[] bytes = Files.readAllBytes(file);
        switch (fault) {
            case "missing" -> Files.delete(file);
            case "empty" -> Files.write(file, new byte[0]);
            case "cut" -> Files.write(file, Arrays.copyOf(bytes, bytes.length / 2));
            case "foreign" -> Files.writeString(file, "These are not the columns of anything.");
            default -> {
                bytes[fault.equals("newer") ? Segment.MAGIC_BYTES + 1 : bytes.length / 2] ^= 2;
                Files.write(file, bytes);
            }
        }
        try (TestStore store = open()) {
            store.tidy();
            assertTrue(store);
            assertThat(files()).doesNotContain(file).contains(before.get(before.size() - 1));
        }
    }

    /** RocksDB has no log of its own, so after a kill it may be behind the files, which may be both old and new. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aKillDuringARewriteLeavesNothingWrong(boolean storeIsBehind, @TempDir Path copy) throws IOException {
        filled().close();
        copy(folder, copy);
        try (TestStore store = open()) {
            store.load("9.xml", new RandomXml(random).document(900));
            store.load("0.xml", "<other><path>new</path></other>");
            store.tidy();
        }
        if (storeIsBehind) {
            IOUtils.rm(folder.resolve("rocksdb"));
            copy(copy.resolve("rocksdb"), folder.resolve("rocksdb"));
        }
        copy(copy.resolve("segments"), folder.resolve("segments"));
        Path draft = Files.write(files().get(0).resolveSibling("draft"), new byte[100]);
        try (TestStore store = open()) {
            store.tidy();
            assertTrue(store);
            assertThat(store.<Boolean>read(
                            collection -> collection.entry("9.xml").isEmpty()))
                    .isEqualTo(storeIsBehind);
            assertThat(draft).doesNotExist();
        }
    }

    @Test
    void aReaderKeepsItsSegmentsUntilItIsDone() throws IOException {
        try (TestStore store = filled()) {
            List<Path> old = files();
            try (Snapshot snapshot = store.store().snapshot();
                    Columns held = snapshot.collection(TestStore.COLLECTION).columns(false)) {
                for (int i = 0; i < 4; i++) {
                    store.load(i + ".xml", "<small/>");
                }
                store.tidy();
                assertThat(files()).containsAll(old);
                NodeCursor cursor = new NodeCursor(held);
                cursor.moveTo(0);
                long rows = 1;
                while (cursor.next()) {
                    rows++;
                }
                assertThat(rows).isEqualTo(held.size()).isGreaterThan(2_000);
            }
            assertThat(files()).hasSize(1).doesNotContainAnyElementsOf(old);
        }
    }

    @Test
    void aCollectionOfTooManyPathsStaysOnBlocks() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load(
                    "wide",
                    IntStream.range(0, 140_000)
                            .mapToObj(i -> "<n" + i + "/>")
                            .collect(Collectors.joining("", "<r>", "</r>")));
            store.tidy();
            assertThat(store.<Boolean>read(StoredCollection::keepsColumns)).isFalse();
            assertThat(store.<Long>columns(Columns::size)).isNull();
        }
    }

    @Test
    void aDroppedCollectionLeavesNoFile() throws IOException {
        try (TestStore store = filled()) {
            store.store().drop(TestStore.COLLECTION);
            assertThat(files()).isEmpty();
        }
    }

    /** Fails when a release of Java takes away the only means of unmapping. */
    @Test
    void memoryIsFreedAtOnce() {
        assertThat(SegmentFile.free(ByteBuffer.allocateDirect(1))).isTrue();
    }

    @Test
    void numbersAreReadAsJavaReadsThem() {
        for (int i = 0; i < 20_000; i++) {
            String text = Long.toString(random.nextLong() >>> (1 + random.nextInt(63)));
            int point = 1 + random.nextInt(text.length());
            byte[] number = (text.substring(0, point) + (random.nextBoolean() ? "." : "") + text.substring(point))
                    .getBytes(UTF_8);
            assertThat(Numbers.parse(number, 0, number.length))
                    .isEqualTo(Double.parseDouble(new String(number, UTF_8)));
        }
    }

    private TestStore open() {
        return new TestStore(folder, SETTINGS, SEGMENT_ROWS);
    }

    private TestStore filled() {
        TestStore store = open();
        for (int i = 0; i < 4; i++) {
            store.load(i + ".xml", new RandomXml(random).document(900));
        }
        store.tidy();
        return store;
    }

    private static void assertTrue(TestStore store) {
        if (store.columns(columns -> true) == null) {
            store.tidy();
        }
        assertThat(store.faults()).isEmpty();
        assertThat(store.<Boolean>columns(
                        columns -> IntStream.range(0, columns.paths().size())
                                .mapToObj(columns::column)
                                .allMatch(column -> column.firstFrom(Long.MAX_VALUE) == column.size())))
                .as("no node lies after the last place")
                .isTrue();
        assertThat(store.<Integer>columns(
                                columns -> columns.column(PathDictionary.ROOT).size())
                        .longValue())
                .isEqualTo(store.<Long>read(collection -> collection.counts().documents()));
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve("segments/" + TestStore.COLLECTION))) {
            return files.sorted().toList();
        }
    }

    private static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.filter(Files::isRegularFile)
                    .filter(file -> !file.getParent().endsWith("native"))
                    .toList()) {
                Path target = to.resolve(from.relativize(file));
                Files.createDirectories(target.getParent());
                Files.copy(file, target, StandardCopyOption.REPLACE_EXISTING);
            }
        }
    }
}
