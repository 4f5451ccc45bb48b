package io.sapwood.query.route;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.search.Hit;
import io.sapwood.engine.search.KeywordSearch;
import io.sapwood.engine.search.SearchExplanation;
import io.sapwood.engine.search.SearchRequest;
import io.sapwood.engine.search.SearchResult;
import io.sapwood.engine.search.WordCounts;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keyword search. Several shards first count its words, and then each gives its best hits, scored by the counts of all. */
final class SearchRoute {
    private static final int DEFAULT_LIMIT = 10;
    private static final int MAX_LIMIT = 100_000;

    private final QueryEngine engine;

    /** @param counts those of all shards; null if the collection is searched as one */
    private record Task(SearchParameters search, @Nullable WordCounts counts, int offset, int limit) {}

    private record Found(
            long total,
            List<Hit> hits,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            SearchExplanation plan) {}

    SearchRoute(QueryEngine engine) {
        this.engine = engine;
    }

    void search(Reads reads, Call call) {
        Parameters parameters = new Parameters(
                call,
                "q",
                "fuzzy",
                "near",
                "minDepth",
                "limit",
                "offset",
                "order",
                "within",
                "namespaces",
                "document",
                "at",
                "explain");
        Task task = new Task(
                SearchParameters.of(parameters),
                null,
                parameters.count("offset", 0),
                parameters.count("limit", DEFAULT_LIMIT));
        reads.document(
                call,
                parameters.after(),
                parameters.optional("at"),
                task.search().document(),
                read -> engine.withinMemory(() -> {
                    ShardWork shards = read.shards();
                    // Deeper pages would take more from the shards than their postings do.
                    boolean isShallow = (long) task.offset() + task.limit() <= MAX_LIMIT;
                    read.send(
                            shards != null && isShallow
                                    ? onShards(task, shards)
                                    : find(task, read.info().settings(), read.collection(), read.cancellation()));
                }));
    }

    /** On a shard. */
    byte[] count(byte[] search, CollectionInfo info, StoredCollection shard, Cancellation cancellation)
            throws IOException {
        SearchRequest request =
                Json.MAPPER.readValue(search, SearchParameters.class).request();
        return asJson(() -> new KeywordSearch(shard, info.settings()).count(request, limit(cancellation)));
    }

    /** On a shard. */
    byte[] find(byte[] task, CollectionInfo info, StoredCollection shard, Cancellation cancellation)
            throws IOException {
        Task parsed = Json.MAPPER.readValue(task, Task.class);
        return asJson(() -> find(parsed, info.settings(), shard, cancellation));
    }

    private byte[] asJson(Supplier<Object> work) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        engine.withinMemory(() -> Json.MAPPER.writeValue(out, work.get()));
        return out.toByteArray();
    }

    private Found find(Task task, Settings settings, StoredCollection collection, Cancellation cancellation) {
        SearchParameters search = task.search();
        Within within = search.within() == null ? null : new Within(settings, search.within(), search.namespaces());
        SearchResult result = new KeywordSearch(collection, settings)
                .search(
                        within == null ? search.request() : search.request().within(within),
                        task.counts(),
                        limit(cancellation));
        if (within != null) {
            within.check(collection);
        }
        if (Math.min(task.limit(), result.total() - task.offset()) > MAX_LIMIT) {
            throw ErrorCode.BAD_REQUEST.error(
                    "A reply holds at most " + MAX_LIMIT + " hits. Lower \"limit\" and page with \"offset\".");
        }
        return new Found(
                result.total(),
                result.page(task.offset(), task.limit()),
                result.explanation().orElse(null));
    }

    private static Found onShards(Task task, ShardWork shards) throws IOException {
        WordCounts counts = shards.ask(ShardWork.Kind.WORD_COUNTS, task.search(), WordCounts.class).stream()
                .reduce(WordCounts::plus)
                .orElseThrow();
        List<Found> parts = shards.ask(
                ShardWork.Kind.SEARCH, new Task(task.search(), counts, 0, task.offset() + task.limit()), Found.class);
        // Each part has the equal hits of a document in their order, which the sort keeps.
        Comparator<Hit> byDocument = Comparator.comparing(Hit::document, DocumentEntry.NAME_ORDER);
        return new Found(
                parts.stream().mapToLong(Found::total).sum(),
                parts.stream()
                        .flatMap(part -> part.hits().stream())
                        .sorted(
                                task.search().order() == SearchRequest.Order.DOCUMENT
                                        ? byDocument
                                        : Comparator.comparing(Hit::score)
                                                .reversed()
                                                .thenComparing(byDocument))
                        .skip(task.offset())
                        .limit(task.limit())
                        .toList(),
                parts.stream()
                        .map(Found::plan)
                        .filter(Objects::nonNull)
                        .reduce(SearchExplanation::plus)
                        .orElse(null));
    }

    private Runnable limit(Cancellation cancellation) {
        return KeywordSearch.limit(cancellation.timeout(engine.limits().timeout()), cancellation::isCancelled);
    }

    private final class Within implements Function<StoredDocument, long[]> {
        private final Settings settings;
        private final String xpath;
        private final Map<String, String> namespaces;
        private boolean evaluated;

        Within(Settings settings, String xpath, Map<String, String> namespaces) {
            this.settings = settings;
            this.xpath = xpath;
            this.namespaces = namespaces;
        }

        @Override
        public long[] apply(StoredDocument document) {
            evaluated = true;
            try {
                return engine.select(document, settings, xpath, namespaces);
            } catch (SapwoodException e) {
                throw e.within("\"within\"");
            }
        }

        /** Refuses a malformed XPath even if no document had the words. */
        void check(StoredCollection collection) {
            if (!evaluated) {
                collection.entries("", "", 1).forEach(entry -> apply(collection.open(entry)));
            }
        }
    }
}
