package io.sapwood.engine.search;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.word.WordSplitter;
import io.sapwood.store.word.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A parsed search. A node satisfies it if it holds one of the phrases of every clause, and no excluded phrase. With a
 * distance, only those occurrences of the clauses count that lie near one of every other clause. Safe for any thread.
 */
public final class Query {
    private final List<List<Phrase>> clauses;
    private final List<Phrase> excluded;
    private final @Nullable Integer near;
    private final List<Phrase> wanted;
    private final List<Phrase> phrases;
    private final int[][] members;

    /** @param clauses at least one */
    Query(List<List<Phrase>> clauses, List<Phrase> excluded, @Nullable Integer near) {
        this(
                clauses,
                excluded,
                near,
                clauses.stream().flatMap(List::stream).distinct().toList());
    }

    private Query(List<List<Phrase>> clauses, List<Phrase> excluded, @Nullable Integer near, List<Phrase> wanted) {
        this.clauses = clauses;
        this.excluded = excluded;
        this.near = clauses.size() == 1 ? null : near;
        this.wanted = wanted;
        phrases = Stream.concat(wanted.stream(), excluded.stream()).toList();
        members = clauses.stream()
                .map(clause -> clause.stream().mapToInt(wanted::indexOf).toArray())
                .toArray(int[][]::new);
    }

    /** A malformed search is a {@link ErrorCode#BAD_SEARCH}. */
    public static Query parse(String search, Tolerance tolerance, Settings settings) {
        return QueryParser.parse(search, tolerance, new WordSplitter(settings.language()));
    }

    public List<List<Phrase>> clauses() {
        return clauses;
    }

    public List<Phrase> excluded() {
        return excluded;
    }

    /** The phrases of all clauses, each once. */
    public List<Phrase> wanted() {
        return wanted;
    }

    /** The wanted phrases, and then the excluded ones. */
    public List<Phrase> phrases() {
        return phrases;
    }

    /** For each clause, the indexes of its phrases. Not to be changed. */
    public int[][] members() {
        return members;
    }

    public List<Term> terms() {
        return phrases.stream()
                .flatMap(phrase -> phrase.terms().stream())
                .distinct()
                .toList();
    }

    /** Whether an occurrence counts only with others near it. */
    boolean isNear() {
        return near != null;
    }

    /** Whether a node satisfies the search, given the phrases that count in it, by index. */
    public boolean isSatisfiedBy(IntPredicate held) {
        return Arrays.stream(members).allMatch(clause -> Arrays.stream(clause).anyMatch(held))
                && IntStream.range(wanted.size(), phrases.size()).noneMatch(held);
    }

    /** The occurrences that count in one text, excluded ones too, in the order of their first words. */
    public List<Match> matchesIn(Words words, Runnable step) {
        List<Match> matches = new ArrayList<>();
        for (int word = 0; word < words.size(); word++) {
            step.run();
            for (int phrase = 0; phrase < phrases.size(); phrase++) {
                if (phrases.get(phrase).startsAt(words, word)) {
                    matches.add(
                            new Match(phrase, word, word + phrases.get(phrase).size() - 1));
                }
            }
        }
        return nearAmong(matches);
    }

    public boolean isWanted(Match match) {
        return match.phrase() < wanted.size();
    }

    /**
     * Drops the wanted occurrences of one text that lack neighbours. Each reaches from its first word to the distance past
     * its last, and some are all near one another just if one place is in the reach of each.
     */
    List<Match> nearAmong(List<Match> matches) {
        if (near == null || matches.isEmpty()) {
            return matches;
        }
        int distance = near;
        BitSet meetings = null;
        for (int[] clause : members) {
            BitSet reached = new BitSet();
            for (Match match : matches) {
                if (Arrays.stream(clause).anyMatch(phrase -> phrase == match.phrase())) {
                    reached.set(match.first(), match.last() + distance + 1);
                }
            }
            if (meetings != null) {
                reached.and(meetings);
            }
            meetings = reached;
        }
        BitSet met = requireNonNull(meetings);
        return matches.stream()
                .filter(match -> !isWanted(match)
                        || !met.get(match.first(), match.last() + distance + 1).isEmpty())
                .toList();
    }

    /** The same search with the clauses that have the fewest postings first. The phrases keep their indexes. */
    Query rarestFirst(ToLongFunction<Term> postings) {
        ToLongFunction<Phrase> atMost =
                phrase -> phrase.terms().stream().mapToLong(postings).min().orElseThrow();
        return new Query(
                clauses.stream()
                        .sorted(Comparator.comparingLong(
                                clause -> clause.stream().mapToLong(atMost).sum()))
                        .toList(),
                excluded,
                near,
                wanted);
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
