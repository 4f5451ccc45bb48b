package io.sapwood.engine.search;

import io.sapwood.model.catalog.Settings;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import org.jspecify.annotations.Nullable;

/** What the word index knows of one search, for a caller that brings its own nodes. For one thread. */
public final class IndexedWords {
    private final SearchContext context;
    private final SearchPostings postings;

    /** Takes the occurrences in one document. */
    public interface Visitor {
        /**
         * Is called in the order of the documents' names.
         *
         * @param positions for each of the {@link Query#phrases}, in any order, the texts and attributes in which it counts;
         *     or, where it crosses inline markup, the elements that hold it
         */
        void visit(StoredDocument document, long[][] positions);
    }

    /** @param only null for all documents */
    public IndexedWords(StoredCollection collection, Settings settings, @Nullable DocumentEntry only, Query query) {
        context = new SearchContext(settings, () -> {});
        postings = new SearchPostings(context, collection, only, query);
    }

    /** A measure of what {@link #forEachDocument} costs. */
    public long postings() {
        return postings.query().terms().stream().mapToLong(postings::count).sum();
    }

    public long occurrences(Term term) {
        return postings.countVisible(term);
    }

    /** Passes over the documents that lack a clause. */
    public void forEachDocument(Visitor visitor) {
        postings.forEachDocument((document, own) -> visitor.visit(
                document,
                new PhraseFinder(context, document, own, partition -> true)
                        .findAll(postings.query()).stream()
                                .map(found -> found.positions(context, document))
                                .toArray(long[][]::new)));
    }
}
