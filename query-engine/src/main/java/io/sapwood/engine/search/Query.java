package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.word.WordSplitter;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A parsed search. An element satisfies it if it holds one of the phrases of every clause, and no excluded phrase.
 *
 * @param clauses at least one
 */
public record Query(List<List<Phrase>> clauses, List<Phrase> excluded) {
    /** A malformed search is a {@link ErrorCode#BAD_SEARCH}. */
    public static Query parse(String search, Settings settings) {
        return QueryParser.parse(search, new WordSplitter(settings.language()));
    }

    /** The phrases of all clauses, each once. */
    public List<Phrase> wanted() {
        return clauses.stream().flatMap(List::stream).distinct().toList();
    }

    List<Term> terms() {
        return Stream.concat(wanted().stream(), excluded.stream())
                .flatMap(phrase -> phrase.terms().stream())
                .distinct()
                .toList();
    }

    /** The same search with the clauses that have the fewest postings first. */
    Query rarestFirst(ToLongFunction<Term> postings) {
        ToLongFunction<Phrase> atMost =
                phrase -> phrase.terms().stream().mapToLong(postings).min().orElseThrow();
        return new Query(
                clauses.stream()
                        .sorted(Comparator.comparingLong(
                                clause -> clause.stream().mapToLong(atMost).sum()))
                        .toList(),
                excluded);
    }

    /**
     * The documents, or the partitions, that have the words for every clause. Only those can hold a hit.
     *
     * @param keysOf gives the documents or partitions in which a term occurs
     */
    LongHashSet commonKeys(BiConsumer<Term, LongConsumer> keysOf) {
        LongHashSet common = keysOfClause(clauses.get(0), null, keysOf);
        for (int clause = 1; clause < clauses.size() && !common.isEmpty(); clause++) {
            common = keysOfClause(clauses.get(clause), common, keysOf);
        }
        return common;
    }

    private static LongHashSet keysOfClause(
            List<Phrase> clause, @Nullable LongHashSet among, BiConsumer<Term, LongConsumer> keysOf) {
        LongHashSet union = keysOfPhrase(clause.get(0), among, keysOf);
        clause.subList(1, clause.size()).forEach(phrase -> union.addAll(keysOfPhrase(phrase, among, keysOf)));
        return union;
    }

    private static LongHashSet keysOfPhrase(
            Phrase phrase, @Nullable LongHashSet among, BiConsumer<Term, LongConsumer> keysOf) {
        LongHashSet keys = keysOfTerm(phrase.terms().get(0), among, keysOf);
        for (int term = 1; term < phrase.size() && !keys.isEmpty(); term++) {
            keys = keysOfTerm(phrase.terms().get(term), keys, keysOf);
        }
        return keys;
    }

    private static LongHashSet keysOfTerm(
            Term term, @Nullable LongHashSet among, BiConsumer<Term, LongConsumer> keysOf) {
        LongHashSet keys = new LongHashSet();
        keysOf.accept(term, key -> {
            if (among == null || among.contains(key)) {
                keys.add(key);
            }
        });
        return keys;
    }
}
