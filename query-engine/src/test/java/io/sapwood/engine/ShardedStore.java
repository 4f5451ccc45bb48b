package io.sapwood.engine;

import io.sapwood.engine.spread.Scatter;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.catalog.Shards;
import io.sapwood.store.Snapshot;
import io.sapwood.store.TestStore;
import io.sapwood.store.Union;
import io.sapwood.store.rocks.View;
import io.sapwood.store.union.KeyPage;
import io.sapwood.store.union.PagedView;
import io.sapwood.store.union.Part;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One collection in a store for each shard. All but the first are read in pages, as those of other replicas are. */
final class ShardedStore implements AutoCloseable {
    private final Settings settings;
    private final Shards shards;
    private final List<TestStore> stores;
    private final Union union = new Union(1 << 20, 1 << 20);
    private final QueryEngine engine;
    private final ExecutorService threads = Executors.newCachedThreadPool(QueryEngine.threads("shard-"));
    private final AtomicLong bytesSent = new AtomicLong();

    ShardedStore(Path folder, Settings settings, QueryEngine engine) {
        this.settings = settings;
        this.engine = engine;
        shards = new Shards(
                new CollectionInfo(TestStore.COLLECTION, 0, "test", 0, settings, () -> Library.NONE),
                settings.shards());
        stores = IntStream.range(0, shards.count())
                .mapToObj(partition ->
                        new TestStore(folder.resolve("" + partition), settings, 700, new WordIndexer(settings)))
                .toList();
    }

    void load(String name, String xml) {
        TestStore holder = stores.get(shards.of(name));
        holder.load(name, xml);
        stores.stream().filter(other -> other != holder).forEach(TestStore::skipGeneration);
    }

    /** Of pages and answers, since the last call. */
    long bytesSent() {
        return bytesSent.getAndSet(0);
    }

    <T> T read(Function<Subject, T> reader) {
        List<Snapshot> held =
                stores.stream().map(store -> store.store().snapshot()).toList();
        List<Part> parts = IntStream.range(0, held.size())
                .mapToObj(partition -> new Part(
                        partition,
                        stores.get(partition).store().id(),
                        partition == 0
                                ? held.get(0).view()
                                : paged(held.get(partition).view())))
                .toList();
        Scatter scatter = task -> held.stream()
                .map(shard -> Subject.of(shard.collection(TestStore.COLLECTION), settings))
                .map(shard ->
                        CompletableFuture.supplyAsync(() -> engine.answer(task, shard, new Cancellation()), threads))
                .map(answer -> counted(answer.join()))
                .toList();
        try (Snapshot all = union.of(shards, parts, List::of, () -> held.forEach(Snapshot::close))) {
            return reader.apply(new Subject(
                    all.collection(TestStore.COLLECTION), settings, Library.NONE, Neighbours.NONE, scatter));
        }
    }

    private View paged(View view) {
        return new PagedView((family, from, to, bytes) -> {
            KeyPage page = KeyPage.read(view, family, from, to, bytes);
            page.values().forEach(this::counted);
            return page;
        });
    }

    private byte[] counted(byte[] bytes) {
        bytesSent.addAndGet(bytes.length);
        return bytes;
    }

    @Override
    public void close() {
        threads.shutdown();
        union.close();
        stores.forEach(TestStore::close);
    }
}
