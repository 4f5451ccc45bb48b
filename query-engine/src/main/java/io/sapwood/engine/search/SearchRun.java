package io.sapwood.engine.search;

import com.carrotsearch.hppc.FloatArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.model.block.Partitioning;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.posting.DocumentPostings;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** One search on its way from words to scored elements: first the documents, then their partitions, then the tree. */
final class SearchRun {
    private final SearchContext context;
    private final StoredCollection collection;
    private final SearchRequest request;
    private final SearchPostings fetched;
    private final Query query;

    /** The descent skips partitions itself. A pass before it pays only if phrases, {@code near} or {@code within} come between. */
    private final boolean prunesFirst;

    private final WordCounts counts;
    private final float[] weights;
    private long partitionsRead;
    private long partitionsSkipped;

    /** @param all those of a larger collection, of which this is a shard; or null */
    SearchRun(
            SearchContext context,
            StoredCollection collection,
            SearchRequest request,
            Query parsed,
            @Nullable WordCounts all) {
        this.context = context;
        this.collection = collection;
        this.request = request;
        String name = request.document();
        DocumentEntry only =
                name == null ? null : collection.entry(name).orElseThrow(() -> StoredCollection.notFound(name));
        fetched = new SearchPostings(context, collection, only, parsed);
        query = fetched.query();
        prunesFirst = request.within() != null
                || query.isNear()
                || query.phrases().stream().anyMatch(phrase -> phrase.size() > 1);
        List<Term> terms = parsed.terms();
        counts = all != null
                ? all
                : new WordCounts(
                        terms.stream().map(fetched::count).toList(),
                        only == null ? collection.counts().nodes() : only.head().getNodes());
        weights = Scorer.weights(query, term -> counts.occurrences().get(terms.indexOf(term)), counts.nodes());
    }

    WordCounts counts() {
        return counts;
    }

    SearchResult run() {
        List<Matches> found = new ArrayList<>();
        int read = fetched.forEachDocument((document, postings) -> search(document, postings, found));
        return new SearchResult(
                context, collection, request.order(), query, found, request.explain() ? explain(read) : null);
    }

    private void search(StoredDocument document, Function<Term, DocumentPostings> postings, List<Matches> found) {
        HitCollector collector = new HitCollector(document);
        collect(document, postings, collector);
        if (!collector.matches.elements().isEmpty()) {
            found.add(collector.matches);
        }
        if (request.explain()) {
            LongHashSet seen = new LongHashSet();
            query.terms().forEach(term -> Partitions.tagsOf(postings.apply(term), seen::add));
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
        new PartitionDescent(context, document, partitioning, request.minDepth(), query.members(), collector)
                .run(finder.findAll(query));
    }

    private SearchExplanation explain(long documentsRead) {
        Map<String, Long> postings = new LinkedHashMap<>();
        query.terms().forEach(term -> postings.put(term.toString(), fetched.count(term)));
        long documents = request.document() == null ? collection.counts().documents() : 1;
        return new SearchExplanation(
                postings, documentsRead, documents - documentsRead, partitionsRead, partitionsSkipped);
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
            for (int excluded = query.wanted().size(); excluded < witnesses.size(); excluded++) {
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
