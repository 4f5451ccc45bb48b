package io.sapwood.engine.search;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.FloatArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongObjectMap;
import com.carrotsearch.hppc.cursors.LongCursor;
import io.sapwood.model.block.Partitioning;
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
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** One search on its way from words to scored elements: first the documents, then their partitions, then the tree. */
final class SearchRun {
    private final SearchContext context;
    private final StoredCollection collection;
    private final SearchRequest request;
    private final Map<Term, PostingList> lists = new HashMap<>();
    private final Map<Term, Long> counts = new LinkedHashMap<>();
    private final Query query;
    private final List<Phrase> wanted;

    /** The wanted phrases, and then the excluded ones. */
    private final List<Phrase> phrases;

    /** For each clause, rarest first, the indexes of its phrases. */
    private final int[][] clauses;

    /** The descent skips partitions itself. A pass before it pays only if phrases or {@code within} come between. */
    private final boolean prunesFirst;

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
        phrases = Stream.concat(wanted.stream(), parsed.excluded().stream()).toList();
        clauses = query.clauses().stream()
                .distinct()
                .map(clause -> clause.stream().mapToInt(wanted::indexOf).toArray())
                .toArray(int[][]::new);
        prunesFirst = request.within() != null || phrases.stream().anyMatch(phrase -> phrase.size() > 1);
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
        HitCollector collector = new HitCollector(document);
        collect(document, postings, collector);
        if (!collector.matches.elements().isEmpty()) {
            found.add(collector.matches);
        }
        if (request.explain()) {
            LongHashSet seen = new LongHashSet();
            counts.keySet().forEach(term -> Partitions.tagsOf(postings.apply(term), seen::add));
            partitionsRead += seen.removeAll(collector.partitions);
            partitionsSkipped += seen.size();
        }
    }

    private void collect(StoredDocument document, Function<Term, DocumentPostings> postings, HitCollector collector) {
        Partitioning partitioning = document.block(0).block().partitioning();
        LongPredicate worthReading = tag -> true;
        if (prunesFirst) {
            Partitions partitions = new Partitions(partitioning, request.minDepth(), query, postings);
            if (partitions.isEmpty()) {
                return;
            }
            worthReading = partitions::reads;
        }
        if (request.within() != null) {
            collector.within = new WithinFilter(document, request.within().apply(document));
            if (collector.within.isEmpty()) {
                return;
            }
        }
        PhraseFinder finder = new PhraseFinder(context, document, postings, worthReading);
        new PartitionDescent(context, document, partitioning, request.minDepth(), clauses, collector)
                .run(phrases.stream().map(finder::find).toList());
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

    /** Keeps and scores those smallest elements of one document that are hits. */
    private final class HitCollector implements PartitionDescent.Sink {
        private final Matches matches;
        private final Scorer scorer;

        /** Those read, if the request asks for them. */
        private final LongHashSet partitions = new LongHashSet();

        private @Nullable WithinFilter within;

        HitCollector(StoredDocument document) {
            matches = new Matches(document.entry(), new LongArrayList(), new FloatArrayList(), new ArrayList<>());
            scorer = new Scorer(document, weights);
        }

        @Override
        public void accept(long element, long end, List<? extends Witnesses> witnesses) {
            for (int excluded = wanted.size(); excluded < witnesses.size(); excluded++) {
                if (witnesses.get(excluded).countIn(element, end) > 0) {
                    return;
                }
            }
            if (within == null || within.hold(element)) {
                matches.elements().add(element);
                matches.scores().add(scorer.score(element, end, witnesses));
                matches.witnesses().add(witnesses);
            }
        }

        @Override
        public void placed(Occurrences occurrences) {
            for (int i = 0; request.explain() && i < occurrences.size(); i++) {
                partitions.add(occurrences.tag(i));
            }
        }
    }
}
