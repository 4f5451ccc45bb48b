package io.sapwood.engine.search;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.StoredCollection;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Keyword search in one snapshot of a collection, whose store must keep a {@link io.sapwood.store.word.WordIndexer} with
 * the same settings. Safe for any thread while the snapshot is open.
 */
public final class KeywordSearch {
    private final StoredCollection collection;
    private final Settings settings;

    public KeywordSearch(StoredCollection collection, Settings settings) {
        this.collection = collection;
        this.settings = settings;
    }

    /** A checkpoint that stops a search once the time from now is up, or once it is cancelled. */
    public static Runnable limit(Duration time, BooleanSupplier cancelled) {
        long deadline = System.nanoTime() + time.toNanos();
        return () -> {
            if (cancelled.getAsBoolean()) {
                throw ErrorCode.QUERY_CANCELLED.error("The search was cancelled.");
            }
            if (System.nanoTime() - deadline >= 0) {
                throw ErrorCode.QUERY_TIMEOUT.error("The search took more than " + time.toMillis()
                        + " ms. Use longer prefixes or rarer words, or name a document.");
            }
        };
    }

    /** Tells the terms of the index that matter to a search. A malformed search is a {@link ErrorCode#BAD_SEARCH}. */
    public static Predicate<BytesRef> words(String search, Settings settings) {
        List<Term> terms = Query.parse(search, Tolerance.NONE, settings).terms();
        return word -> terms.stream().anyMatch(term -> term.matches(word));
    }

    /**
     * Finds and scores every hit. A malformed search is a {@link ErrorCode#BAD_SEARCH}.
     *
     * @param checkpoint is run often, here and while the result is read, and stops the search by throwing
     */
    public SearchResult search(SearchRequest request, Runnable checkpoint) {
        return prepare(request, null, checkpoint).run();
    }

    /** The same in one shard of a collection, with the scores that the sum of all shards' {@link #count}s gives, if there is one. */
    public SearchResult search(SearchRequest request, @Nullable WordCounts all, Runnable checkpoint) {
        return prepare(request, all, checkpoint).run();
    }

    public WordCounts count(SearchRequest request, Runnable checkpoint) {
        return prepare(request, null, checkpoint).counts();
    }

    private SearchRun prepare(SearchRequest request, @Nullable WordCounts all, Runnable checkpoint) {
        SearchContext context = new SearchContext(settings, checkpoint);
        Query query = QueryParser.parse(request.words(), request.tolerance(), context.splitter());
        return new SearchRun(context, collection, request, query, all);
    }
}
