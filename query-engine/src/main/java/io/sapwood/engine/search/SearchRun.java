package io.sapwood.engine.search;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.FloatArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongObjectMap;
import com.carrotsearch.hppc.cursors.LongCursor;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.posting.DocumentPostings;
import io.sapwood.store.posting.PostingList;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.lucene.util.BytesRef;

/** One search on its way from words to scored elements: first the documents, then their partitions, then the tree. */
final class SearchRun {
    private final SearchContext context;
    private final StoredCollection collection;
    private final SearchRequest request;
    private final Map<Term, PostingList> lists = new HashMap<>();
    private final Map<Term, Long> counts = new LinkedHashMap<>();
    private final Query query;
    private final List<Phrase> wanted;
    private final float[] weights;
    private long partitionsRead;
    private long partitionsSkipped;

    SearchRun(SearchContext context, StoredCollection collection, SearchRequest request, Query parsed) {
        this.context = context;
        this.collection = collection;
        this.request = request;
        String name = request.document();
        DocumentEntry only =
                name == null ? null : collection.entry(name).orElseThrow(() -> StoredCollection.notFound(name));
        Postings postings =
                only == null ? collection.postings() : collection.postings().ofDocument(only.serial());
        for (Term term : parsed.terms()) {
            context.checkTime();
            PostingList list = term.fetch(postings);
            lists.put(term, list);
            counts.put(term, list.count());
        }
        query = parsed.rarestFirst(this::count);
        wanted = parsed.wanted();
        weights = new float[wanted.size()];
        long nodes = only == null ? collection.counts().nodes() : only.head().getNodes();
        for (int phrase = 0; phrase < weights.length; phrase++) {
            for (Term term : wanted.get(phrase).terms()) {
                weights[phrase] += Scorer.weight(count(term), nodes);
            }
        }
    }

    SearchResult run() {
        LongHashSet serials =
                query.commonKeys((term, keys) -> requireNonNull(lists.get(term)).serials(keys));
        Map<Term, LongObjectMap<DocumentPostings>> byDocument = new HashMap<>();
        lists.forEach((term, list) -> byDocument.put(term, list.byDocument(serials::contains)));
        Map<BytesRef, DocumentEntry> byName = new TreeMap<>();
        for (LongCursor serial : serials) {
            context.checkTime();
            collection.entry(serial.value).ifPresent(entry -> byName.put(new BytesRef(entry.name()), entry));
        }
        List<Matches> found = new ArrayList<>();
        for (DocumentEntry entry : byName.values()) {
            context.checkTime();
            search(
                    collection.open(entry),
                    term -> requireNonNull(byDocument.get(term)).getOrDefault(entry.serial(), DocumentPostings.NONE),
                    found);
        }
        return new SearchResult(
                context, collection, request.order(), wanted, found, request.explain() ? explain(byName.size()) : null);
    }

    private void search(StoredDocument document, Function<Term, DocumentPostings> postings, List<Matches> found) {
        Partitions partitions =
                new Partitions(document.block(0).block().partitioning(), request.minDepth(), query, postings);
        if (request.explain()) {
            tally(partitions, postings);
        }
        if (partitions.isEmpty()) {
            return;
        }
        WithinFilter within = request.within() == null
                ? null
                : new WithinFilter(document, request.within().apply(document));
        if (within != null && within.isEmpty()) {
            return;
        }
        PhraseFinder finder = new PhraseFinder(context, document, postings, partitions);
        List<Occurrences> occurrences = wanted.stream().map(finder::find).toList();
        List<Occurrences> clauses = query.clauses().stream()
                .map(clause -> Occurrences.union(clause.stream()
                        .map(phrase -> occurrences.get(wanted.indexOf(phrase)))
                        .toList()))
                .toList();
        Occurrences excluded =
                Occurrences.union(query.excluded().stream().map(finder::find).toList());
        Scorer scorer = new Scorer(document, occurrences, weights);
        Matches matches = new Matches(document.entry(), occurrences, new LongArrayList(), new FloatArrayList());
        SmallestElements.find(context, document, request.minDepth(), clauses, (element, end) -> {
            if (!excluded.anyIn(element, end) && (within == null || within.hold(element))) {
                matches.elements().add(element);
                matches.scores().add(scorer.score(element, end));
            }
        });
        if (!matches.elements().isEmpty()) {
            found.add(matches);
        }
    }

    private void tally(Partitions partitions, Function<Term, DocumentPostings> postings) {
        LongHashSet seen = new LongHashSet();
        counts.keySet().forEach(term -> Partitions.tagsOf(postings.apply(term), seen::add));
        partitionsRead += seen.removeAll(partitions::reads);
        partitionsSkipped += seen.size();
    }

    private Explanation explain(long documentsRead) {
        Map<String, Long> postings = new LinkedHashMap<>();
        counts.forEach((term, count) -> postings.put(term.toString(), count));
        long documents = request.document() == null ? collection.counts().documents() : 1;
        return new Explanation(postings, documentsRead, documents - documentsRead, partitionsRead, partitionsSkipped);
    }

    private long count(Term term) {
        return requireNonNull(counts.get(term));
    }
}
