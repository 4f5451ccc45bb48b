package io.sapwood.engine.search;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongObjectMap;
import com.carrotsearch.hppc.cursors.LongCursor;
import com.carrotsearch.hppc.cursors.LongObjectCursor;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.posting.DocumentPostings;
import io.sapwood.store.posting.PostingList;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** The postings of one search's terms, in a collection or in one of its documents. For one thread. */
final class SearchPostings {
    private final SearchContext context;
    private final StoredCollection collection;
    private final Map<Term, PostingList> lists = new HashMap<>();
    private final Map<Term, Long> counts = new LinkedHashMap<>();
    private final Query query;

    /** Takes a document with its share of each term's postings. */
    interface DocumentVisitor {
        void visit(StoredDocument document, Function<Term, DocumentPostings> postings);
    }

    /** @param only null for all documents */
    SearchPostings(SearchContext context, StoredCollection collection, @Nullable DocumentEntry only, Query parsed) {
        this.context = context;
        this.collection = collection;
        Postings postings =
                only == null ? collection.postings() : collection.postings().ofDocument(only.serial());
        boolean hasHidden = only == null && collection.hasHiddenPostings();
        for (Term term : parsed.terms()) {
            context.checkTime();
            PostingList list = term.fetch(postings, context);
            lists.put(term, list);
            counts.put(term, hasHidden ? countVisible(term) : list.count());
        }
        query = parsed.rarestFirst(this::count);
    }

    /** With its rarest clauses first. */
    Query query() {
        return query;
    }

    /** Those of documents that are being loaded or swept may count too. */
    long count(Term term) {
        return requireNonNull(counts.get(term));
    }

    long countVisible(Term term) {
        long visible = 0;
        for (LongObjectCursor<DocumentPostings> each :
                requireNonNull(lists.get(term)).byDocument(serial -> true)) {
            context.checkTime();
            visible += collection.entry(each.key).isPresent() ? each.value.count() : 0;
        }
        return visible;
    }

    /** Visits the documents that have the words for every clause, in the order of their names, and gives their number. */
    int forEachDocument(DocumentVisitor visitor) {
        LongHashSet serials =
                query.commonKeys((term, keys) -> requireNonNull(lists.get(term)).serials(keys));
        Map<Term, LongObjectMap<DocumentPostings>> byDocument = new HashMap<>();
        lists.forEach((term, list) -> byDocument.put(term, list.byDocument(serials::contains)));
        Map<BytesRef, DocumentEntry> byName = new TreeMap<>();
        for (LongCursor serial : serials) {
            context.checkTime();
            collection.entry(serial.value).ifPresent(entry -> byName.put(new BytesRef(entry.name()), entry));
        }
        for (DocumentEntry entry : byName.values()) {
            context.checkTime();
            visitor.visit(
                    collection.open(entry),
                    term -> requireNonNull(byDocument.get(term)).getOrDefault(entry.serial(), DocumentPostings.NONE));
        }
        return byName.size();
    }
}
