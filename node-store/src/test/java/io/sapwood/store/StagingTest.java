package io.sapwood.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.block.DocumentLabeler;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.node.TestXml;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.StoreBatch;
import io.sapwood.store.verify.Verifier;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Loads that are indexed in the background end with the postings that their blocks give. */
class StagingTest {
    private static final Settings SETTINGS = Settings.parse("{\"blockSize\": 64}");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void partitionsLoadReplaceAndAbandonSideBySide(int seed) {
        try (TestStore store = open()) {
            IntStream.range(0, 4)
                    .mapToObj(partition -> CompletableFuture.runAsync(
                            () -> write(store.store(), partition, new Random(10L * seed + partition)),
                            task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
            store.store().publish();

            Verifier.Report report = verify(store);
            assertThat(report.faults()).isEmpty();
            assertThat(report.documents()).isEqualTo(8);
            assertThat(store.read(StagingTest::storedPostings)).isEqualTo(report.postings());
        }
    }

    /** Enough for a file of postings, which is on disk before the marks of its blocks are gone from it. */
    @Test
    void postingsThatACrashLeftWithTheirMarksAreNotWrittenTwice() {
        DocumentKey key = new DocumentKey(TestStore.COLLECTION, "d");
        List<Change> changes = load(key, 1, new Random(1), 30_000);
        List<Change> blocks = changes.subList(0, changes.size() - 1);
        try (TestStore store = open()) {
            store.apply(blocks);
            while (!store.store().backlog().isIndexed(key.collection(), 1, true)) {
                Thread.yield();
            }
        }
        try (Database database = new Database(folder);
                StoreBatch batch = database.batch()) {
            assertThat(StagedBlock.readMarks(database.latest(), key.collection()))
                    .isEmpty();
            for (Change change : blocks) {
                new StagedBlock(1, 0, ((Change.OfBlock) change).number(), 1_000, null, false)
                        .mark(key.collection(), batch);
            }
            batch.commit();
        }
        assertFinishes(changes.get(blocks.size()));
    }

    @Test
    void blocksThatWereNeverIndexedAreAfterARestart() {
        List<Change> changes = load(new DocumentKey(TestStore.COLLECTION, "d"), 1, new Random(2), 500);
        try (TestStore store = open()) {
            store.apply(changes.subList(0, changes.size() - 1));
            assertThat(store.read(StagingTest::storedPostings)).isZero();
        }
        assertFinishes(changes.get(changes.size() - 1));
    }

    @Test
    void aStoreForReadersShowsNothingWhileAPartitionIsBetweenVersions() {
        try (TestStore store = open()) {
            store.store().publishOnlyWhole(List.of(0, 1));
            store.load("d", "<r/>");
            store.store().apply(List.of(), LogPosition.start(1), false);
            store.store().publish();
            assertThat(store.store().shown(0)).isEmpty();
            assertThat(store.read(StoredCollection::counts)).isEqualTo(Counts.ZERO);

            store.store().apply(List.of(), LogPosition.start(1), true);
            store.store().publish();
            assertThat(store.read(StoredCollection::counts)).isEqualTo(new Counts(1, 1));
        }
    }

    private void assertFinishes(Change head) {
        try (TestStore store = open()) {
            store.apply(List.of(head));
            Verifier.Report report = verify(store);
            assertThat(report.faults()).isEmpty();
            assertThat(store.read(StagingTest::storedPostings))
                    .isEqualTo(report.postings())
                    .isPositive();
        }
    }

    /** Stores two documents again and again, in transactions of any size, and sweeps what that leaves. */
    private static void write(NodeStore store, int partition, Random random) {
        LogPosition position = LogPosition.start(partition);
        for (int round = 0; round < 8; round++) {
            DocumentKey key = new DocumentKey(TestStore.COLLECTION, partition + "/" + round % 2);
            List<Change> changes = load(key, 10L * round + partition, random, 1 << random.nextInt(13));
            int end = round > 1 && random.nextInt(3) == 0 ? random.nextInt(changes.size()) : changes.size();
            for (int from = 0, to; from < end; from = to) {
                to = Math.min(end, from + 1 + random.nextInt(60));
                store.apply(changes.subList(from, to), position, true);
            }
            store.publish();
            List<Change> deletions = new ArrayList<>();
            try (Snapshot snapshot = store.snapshot()) {
                snapshot.partition(partition)
                        .deleteUnnamed(key.collection(), (document, generation) -> false, deletions, Integer.MAX_VALUE);
            }
            store.apply(deletions, position, true);
        }
    }

    /** The blocks, and then the head. */
    private static List<Change> load(DocumentKey key, long generation, Random random, int elements) {
        List<Change> changes = new ArrayList<>();
        DocumentLabeler labeler =
                new DocumentLabeler(SETTINGS, block -> changes.add(Change.OfBlock.added(key, generation, block)));
        TestXml.parse(
                random.longs(elements, 0, Long.MAX_VALUE)
                        .mapToObj(n -> "<e n='%d'>heron w%d heron %x</e>".formatted(n % 50, n % 700, n))
                        .collect(Collectors.joining("", "<r>", "</r>")),
                labeler);
        changes.add(new Change.OfHead(
                key, labeler.finish().setGeneration(generation).setVersion(1).build()));
        return changes;
    }

    private TestStore open() {
        return new TestStore(folder, SETTINGS, 0, () -> List.of(new WordIndexer(SETTINGS)));
    }

    private static Verifier.Report verify(TestStore store) {
        return store.read(
                collection -> new Verifier(collection, List.of(new WordIndexer(SETTINGS)), () -> {}).run(null));
    }

    private static Long storedPostings(StoredCollection collection) {
        AtomicLong count = new AtomicLong();
        collection.postings().forEachChunk((term, chunk) -> count.addAndGet(chunk.count()));
        return count.get();
    }
}
