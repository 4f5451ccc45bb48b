package io.sapwood.store;

import io.sapwood.model.block.DocumentLabeler;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.column.Columns;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.verify.Verifier;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.lucene.util.BytesRef;

/** A real store with one collection, fed directly instead of through Kafka. */
public final class TestStore implements AutoCloseable {
    public static final long COLLECTION = 7;
    private static final long CACHE_BYTES = 300 << 20;

    private final Path folder;
    private final Settings settings;
    private final StoreOptions options;
    private NodeStore store;
    private long generations;

    public TestStore(Path folder, Settings settings, Indexer... indexers) {
        this(folder, settings, SegmentOptions.DEFAULTS.rows(), indexers);
    }

    /** With 0 rows it keeps no columns. It rewrites segments only when a reader waits for that, or on {@link #tidy}. */
    public TestStore(Path folder, Settings settings, int segmentRows, Indexer... indexers) {
        this(
                folder,
                settings,
                segmentRows,
                () -> Stream.of(indexers).map(TestStore::lockedOn).toList());
    }

    TestStore(Path folder, Settings settings, int segmentRows, Supplier<List<Indexer>> indexers) {
        this.folder = folder;
        this.settings = settings;
        options = new StoreOptions(
                "test",
                CACHE_BYTES,
                CACHE_BYTES,
                segmentRows == 0 ? null : new SegmentOptions(segmentRows, Duration.ofHours(1)),
                collection -> indexers.get());
        store = NodeStore.open(folder, options);
    }

    /** Lets the store's threads take turns with one indexer. */
    private static Indexer lockedOn(Indexer indexer) {
        return (block, rows, sink) -> {
            List<Runnable> posts = new ArrayList<>();
            synchronized (indexer) {
                indexer.index(block, rows, (term, tag, node, payload) -> {
                    BytesRef copy = BytesRef.deepCopyOf(term);
                    posts.add(() -> sink.post(copy, tag, node, payload));
                });
            }
            posts.forEach(Runnable::run);
        };
    }

    public NodeStore store() {
        return store;
    }

    public Settings settings() {
        return settings;
    }

    public void load(String name, String xml) {
        load(name, sink -> TestXml.parse(xml, sink));
    }

    /** Passes over a generation, as a store does whose log has loads of other partitions too. */
    public void skipGeneration() {
        generations++;
    }

    /** Stores or replaces a document. A replaced generation stays behind unnamed, as it does until it is swept. */
    public void load(String name, Consumer<NodeSink> source) {
        DocumentKey key = new DocumentKey(COLLECTION, name);
        long generation = ++generations;
        List<Change> changes = new ArrayList<>();
        DocumentLabeler labeler = new DocumentLabeler(settings, block -> {
            changes.add(Change.OfBlock.added(key, generation, block));
            if (changes.size() == 1_000) {
                apply(changes);
                changes.clear();
            }
        });
        source.accept(labeler);
        DocumentHead head =
                labeler.finish().setGeneration(generation).setVersion(1).build();
        changes.add(new Change.OfHead(key, head));
        apply(changes);
    }

    public void apply(List<Change> changes) {
        store.apply(changes, LogPosition.start(0), true);
        store.publish();
    }

    /** Runs the function on the collection in a fresh snapshot. */
    public <T> T read(Function<StoredCollection, T> reader) {
        try (Snapshot snapshot = store.snapshot()) {
            return reader.apply(snapshot.collection(COLLECTION));
        }
    }

    /** Does at once what the store does in the background. */
    public void tidy() {
        try {
            store.tidy(COLLECTION);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Runs the function on the current columns, or gives null if they are too far behind. */
    public <T> T columns(Function<Columns, T> reader) {
        return read(collection -> {
            try (Columns columns = collection.columns(false)) {
                return columns == null ? null : reader.apply(columns);
            }
        });
    }

    /** What a check of labels, indexes and columns finds, in a store without a word index. */
    public List<Verifier.Fault> faults() {
        return read(collection -> new Verifier(collection, options.indexers().apply(COLLECTION), () -> {})
                .run(null)
                .faults());
    }

    public void reopen() {
        store.close();
        store = NodeStore.open(folder, options);
    }

    @Override
    public void close() {
        store.close();
    }
}
