package io.sapwood.engine.search;

import io.sapwood.model.catalog.Settings;
import io.sapwood.store.TestStore;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** A real store that keeps words. */
final class SearchStore implements AutoCloseable {
    private final TestStore store;

    SearchStore(Path folder, Settings settings) {
        store = new TestStore(folder, settings, new WordIndexer(settings));
    }

    SearchStore load(String name, String xml) {
        store.load(name, xml);
        return this;
    }

    <T> T search(SearchRequest request, Runnable checkpoint, Function<SearchResult, T> reader) {
        return store.read(collection ->
                reader.apply(new KeywordSearch(collection, store.settings()).search(request, checkpoint)));
    }

    <T> T search(SearchRequest request, Function<SearchResult, T> reader) {
        return search(request, () -> {}, reader);
    }

    List<Hit> hits(SearchRequest request) {
        return search(request, result -> result.page(0, Integer.MAX_VALUE));
    }

    /** The paths of all hits, in document order. */
    List<String> paths(SearchRequest request) {
        return hits(request.withOrder(SearchRequest.Order.DOCUMENT)).stream()
                .map(Hit::path)
                .toList();
    }

    List<String> paths(String words) {
        return paths(SearchRequest.of(words));
    }

    @Override
    public void close() {
        store.close();
    }
}
