package io.sapwood.engine.words;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.search.IndexedWords;
import io.sapwood.engine.search.Query;
import io.sapwood.engine.search.Scorer;
import io.sapwood.engine.search.Term;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.model.block.Block;
import io.sapwood.model.catalog.Settings;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.WordIndexer;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;

/** What the phrases of a search weigh, by how often their words occur in the documents that a leading {@code /} ranges over. */
final class Weights {
    private Weights() {}

    static float[] of(Forest forest, Query query) {
        StoredTree context = forest.context();
        DocumentEntry only = context == null ? null : context.document().entry();
        if (forest.hasWordIndex()) {
            StoredCollection collection = requireNonNull(forest.collection());
            long nodes =
                    only == null ? collection.counts().nodes() : only.head().getNodes();
            return Scorer.weights(
                    query, new IndexedWords(collection, forest.settings(), only, query)::occurrences, nodes);
        }
        List<Term> terms = query.terms();
        long[] occurrences = new long[terms.size()];
        long nodes = 0;
        for (Iterator<DocumentEntry> entries =
                        only == null ? forest.entries() : List.of(only).iterator();
                entries.hasNext(); ) {
            DocumentEntry entry = entries.next();
            nodes += entry.head().getNodes();
            count(forest.open(entry).document(), forest.settings(), terms, occurrences);
        }
        return Scorer.weights(query, term -> occurrences[terms.indexOf(term)], nodes);
    }

    /** Counts what the index would have. */
    private static void count(StoredDocument document, Settings settings, List<Term> terms, long[] occurrences) {
        WordIndexer indexer = new WordIndexer(settings);
        for (int ordinal = 0; ordinal < document.blockCount(); ordinal++) {
            Block block = document.blockUncached(ordinal).block();
            BitSet rows = new BitSet();
            rows.set(0, block.size());
            indexer.split(block, rows, (words, word, row, payload) -> {
                Guard.check();
                for (int term = 0; term < occurrences.length; term++) {
                    occurrences[term] += terms.get(term).matches(words, word) ? 1 : 0;
                }
            });
        }
    }
}
