package io.sapwood.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.block.DocumentLabeler;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.posting.PostingVisitor;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreBatch;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.value.ValueProbe;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NodeStoreTest {
    @TempDir
    Path folder;

    @Test
    void aSnapshotKeepsItsVersionWhileTheDocumentIsReplacedAndDropped() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", "<r>old</r>");
            try (Snapshot snapshot = store.store().snapshot()) {
                store.load("d", "<r>new</r>");
                assertThat(store.read(NodeStoreTest::text)).isEqualTo("new");
                store.store().drop(TestStore.COLLECTION);
                store.store().publish();
                assertThat(store.read(StoredCollection::counts)).isEqualTo(new Counts(0, 0));
                assertThat(text(snapshot.collection(TestStore.COLLECTION))).isEqualTo("old");
            }
        }
    }

    @Test
    void changesMayComeInAnyOrderAndMoreThanOnce() {
        DocumentKey key = new DocumentKey(TestStore.COLLECTION, "d");
        List<Change> changes = new ArrayList<>();
        DocumentLabeler labeler = new DocumentLabeler(
                Settings.parse("{\"blockSize\": 4}"), block -> changes.add(Change.OfBlock.added(key, 1, block)));
        TestXml.parse("<r>" + "<e>otter</e>".repeat(200) + "</r>", labeler);
        DocumentHead head = labeler.finish().setGeneration(1).setVersion(1).build();
        changes.add(new Change.OfHead(key, head));
        changes.addAll(List.copyOf(changes));
        Collections.shuffle(changes, new Random(4));
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            changes.forEach(change -> store.store().apply(List.of(change), LogPosition.start(0), false));
            store.apply(List.of());
            assertThat(store.read(StoredCollection::counts)).isEqualTo(new Counts(1, 401));
            assertThat(store.read(NodeStoreTest::otters)).hasSize(200);
        }
    }

    @Test
    void sweepingAReplacedGenerationLeavesNoneOfItsPostings() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", "<r>" + "<e>otter</e>".repeat(9_000) + "</r>");
            store.load("d", "<r>otter</r>");
            sweep(store);
            assertThat(store.read(NodeStoreTest::otters)).containsExactly(2L);
        }
    }

    @Test
    void aTextWithMorePostingsThanABatchHoldsIsIndexedAndRemovedWhole() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS, new WordIndexer(Settings.DEFAULTS))) {
            store.load("d", "<r>" + "a b ".repeat(800_000) + "</r>");
            store.reopen();
            assertThat(store.read(NodeStoreTest::words)).isEqualTo(1_600_000L);
            store.load("d", "<r>a</r>");
            sweep(store);
            assertThat(store.read(NodeStoreTest::words)).isEqualTo(1L);
        }
    }

    @Test
    void aCacheSmallerThanTheDocumentStillReadsItAll() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", "<r>" + "<e>otter</e>".repeat(9_000) + "</r>");
        }
        try (NodeStore store =
                        NodeStore.open(folder, new StoreOptions("test", 1 << 10, 30_000, null, id -> List.of()));
                Snapshot snapshot = store.snapshot()) {
            StoredDocument document = snapshot.collection(TestStore.COLLECTION).open("d");
            for (int pass = 0; pass < 2; pass++) {
                assertThat(LongStream.iterate(0, at -> at < document.end(), document::next)
                                .map(document::id)
                                .toArray())
                        .isEqualTo(LongStream.rangeClosed(1, 18_001).toArray());
            }
        }
    }

    @Test
    void aStoreWithTheWordsOfFormatOneIsEmptied() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", "<r/>");
        }
        try (Database database = new Database(folder);
                StoreBatch batch = database.batch()) {
            batch.set(
                    Family.RECORDS,
                    Keys.format(),
                    new ByteWriter().writeVarint(1).writeString("test").toByteArray());
            batch.commit();
        }
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            assertThat(store.store().collections()).isEmpty();
        }
    }

    @Test
    void theCopyOfAnotherLogIsEmptied() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", "<r/>");
        }
        try (NodeStore store =
                NodeStore.open(folder, new StoreOptions("another", 1 << 20, 1 << 20, null, id -> List.of()))) {
            assertThat(store.collections()).isEmpty();
        }
    }

    private static void sweep(TestStore store) {
        List<Change> deletions = new ArrayList<>();
        try (Snapshot snapshot = store.store().snapshot()) {
            snapshot.partition(0)
                    .deleteUnnamed(TestStore.COLLECTION, (document, generation) -> false, deletions, 1_000);
        }
        store.apply(deletions);
    }

    private static Long words(StoredCollection collection) {
        AtomicLong count = new AtomicLong();
        collection.postings().prefix(new byte[] {'W'}).read(new PostingVisitor() {
            @Override
            public boolean enter(long serial, long tag) {
                return true;
            }

            @Override
            public void posting(long node, int payload) {
                count.incrementAndGet();
            }
        });
        return count.get();
    }

    private static String text(StoredCollection collection) {
        return collection.open("d").block(0).block().value(1);
    }

    private static List<Long> otters(StoredCollection collection) {
        BitSet every = new BitSet();
        every.set(1, collection.paths().size());
        List<Long> nodes = new ArrayList<>();
        ValueProbe.equalTo("otter")
                .orElseThrow()
                .candidates(
                        collection.postings(),
                        new PathSet(collection.paths(), every),
                        (serial, node) -> nodes.add(node));
        return nodes;
    }
}
