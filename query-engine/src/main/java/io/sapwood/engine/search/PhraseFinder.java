package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.store.posting.DocumentPostings;
import io.sapwood.store.posting.PostingVisitor;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.WordIndexer;
import io.sapwood.store.word.Words;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Finds the occurrences of phrases in the wanted partitions of one document. */
final class PhraseFinder {
    private final SearchContext context;
    private final StoredDocument document;
    private final Function<Term, DocumentPostings> postings;
    private final Partitions partitions;

    private interface PostingConsumer {
        void accept(long node, int value);
    }

    PhraseFinder(
            SearchContext context,
            StoredDocument document,
            Function<Term, DocumentPostings> postings,
            Partitions partitions) {
        this.context = context;
        this.document = document;
        this.postings = postings;
        this.partitions = partitions;
    }

    Occurrences find(Phrase phrase) {
        if (phrase.size() == 1) {
            return findWord(phrase.terms().get(0));
        }
        List<Integer> rarestFirst = IntStream.range(0, phrase.size())
                .boxed()
                .sorted(Comparator.comparingInt(
                        term -> postings.apply(phrase.terms().get(term)).count()))
                .toList();
        return context.inlineElements().isEmpty()
                ? joinPlaces(phrase, rarestFirst)
                : readFlows(phrase, phrase.terms().get(rarestFirst.get(0)));
    }

    private Occurrences findWord(Term term) {
        Occurrences found = new Occurrences(postings.apply(term).count());
        read(term, (node, payload) -> {
            long position = document.positionOf(node);
            if (WordIndexer.crossesMarkup(payload)) {
                found.addCrossing(Flow.container(document, context.inlineElements(), position), position);
            } else {
                found.add(position);
            }
        });
        return found.sort();
    }

    /** Without inline markup a phrase lies in one node, so the places in the postings decide and no text is read. */
    private Occurrences joinPlaces(Phrase phrase, List<Integer> rarestFirst) {
        int lead = rarestFirst.get(0);
        LongIntHashMap numbers =
                new LongIntHashMap(postings.apply(phrase.terms().get(lead)).count());
        LongArrayList nodes = new LongArrayList();
        // A candidate is the number of a node, and then the place at which the phrase would start in it.
        LongArrayList candidates = new LongArrayList();
        read(phrase, lead, (node, start) -> {
            if (numbers.putIfAbsent(node, nodes.size())) {
                nodes.add(node);
            }
            candidates.add(candidate(numbers.get(node), start));
        });
        for (int i = 1; i < phrase.size() && !candidates.isEmpty(); i++) {
            LongHashSet open = new LongHashSet(candidates);
            candidates.elementsCount = 0;
            read(phrase, rarestFirst.get(i), (node, start) -> {
                int number = numbers.getOrDefault(node, -1);
                long candidate = candidate(number, start);
                if (number >= 0 && open.contains(candidate)) {
                    candidates.add(candidate);
                }
            });
        }
        Occurrences found = new Occurrences(candidates.size());
        for (int i = 0; i < candidates.size(); i++) {
            found.add(document.positionOf(nodes.get((int) (candidates.get(i) >> 32))));
        }
        return found.sort();
    }

    private static long candidate(int number, int place) {
        return (long) number << 32 | Integer.toUnsignedLong(place);
    }

    /** With inline markup a phrase may span nodes, so each flow with its rarest word is read. */
    private Occurrences readFlows(Phrase phrase, Term rarest) {
        Occurrences texts = new Occurrences(postings.apply(rarest).count());
        read(rarest, (node, payload) -> texts.add(document.positionOf(node)));
        texts.sort();
        Occurrences found = new Occurrences(texts.size());
        LongHashSet done = new LongHashSet();
        for (int i = 0; i < texts.size(); i++) {
            if (!done.contains(texts.get(i))) {
                context.checkTime();
                Flow flow = new Flow(document, context.inlineElements(), texts.get(i));
                done.addAll(flow.nodes());
                findIn(flow, phrase, found);
            }
        }
        return found.sort();
    }

    private void findIn(Flow flow, Phrase phrase, Occurrences found) {
        Words words = context.splitter().split(flow.text());
        for (int word = 0; word < words.size(); word++) {
            if (phrase.startsAt(words, word)) {
                long first = flow.nodeAt(words.start(word));
                if (first == flow.nodeAt(words.end(word + phrase.size() - 1) - 1)) {
                    found.add(first);
                } else {
                    found.addCrossing(Flow.container(document, context.inlineElements(), first), first);
                }
            }
        }
    }

    /** Reads the postings of a phrase's term, each with the place at which it would have the phrase start. */
    private void read(Phrase phrase, int term, PostingConsumer consumer) {
        boolean attached = phrase.attached().get(term);
        read(phrase.terms().get(term), (node, payload) -> {
            if (!attached || !WordIndexer.isDetached(payload)) {
                consumer.accept(node, WordIndexer.place(payload) - term);
            }
        });
    }

    private void read(Term term, PostingConsumer consumer) {
        postings.apply(term).read(new PostingVisitor() {
            @Override
            public boolean enter(long serial, long tag) {
                return partitions.reads(tag);
            }

            @Override
            public void posting(long node, int payload) {
                context.step();
                consumer.accept(node, payload);
            }
        });
    }
}
