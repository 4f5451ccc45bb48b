package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.model.block.Block;
import io.sapwood.store.posting.DocumentPostings;
import io.sapwood.store.posting.PostingVisitor;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.WordIndexer;
import io.sapwood.store.word.Words;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/** Finds the occurrences of phrases in one document. Those outside the wanted partitions may be left out. */
final class PhraseFinder {
    private final SearchContext context;
    private final StoredDocument document;
    private final Function<Term, DocumentPostings> postings;
    private final LongPredicate partitions;

    /** The block whose partitions were last decoded, and those. */
    private int decodedBlock = Block.NONE;

    private long[] decodedPartitions = {};

    private interface PostingConsumer {
        void accept(long tag, long node, int value);
    }

    PhraseFinder(
            SearchContext context,
            StoredDocument document,
            Function<Term, DocumentPostings> postings,
            LongPredicate partitions) {
        this.context = context;
        this.document = document;
        this.postings = postings;
        this.partitions = partitions;
    }

    TaggedNodes find(Phrase phrase) {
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

    private TaggedNodes findWord(Term term) {
        if (context.inlineElements().isEmpty()) {
            return TaggedNodes.of(postings.apply(term));
        }
        TaggedNodes.Builder found = new TaggedNodes.Builder();
        read(term, (tag, node, payload) -> {
            if (WordIndexer.crossesMarkup(payload)) {
                addCrossing(document.positionOf(node), found);
            } else {
                found.add(tag, node);
            }
        });
        return found.build();
    }

    /** Without inline markup a phrase lies in one node, so the places in the postings decide and no text is read. */
    private TaggedNodes joinPlaces(Phrase phrase, List<Integer> rarestFirst) {
        int lead = rarestFirst.get(0);
        LongIntHashMap numbers =
                new LongIntHashMap(postings.apply(phrase.terms().get(lead)).count());
        LongArrayList nodes = new LongArrayList();
        LongArrayList tags = new LongArrayList();
        // A candidate is the number of a node, and then the place at which the phrase would start in it.
        LongArrayList candidates = new LongArrayList();
        read(phrase, lead, (tag, node, start) -> {
            if (numbers.putIfAbsent(node, nodes.size())) {
                nodes.add(node);
                tags.add(tag);
            }
            candidates.add(candidate(numbers.get(node), start));
        });
        for (int i = 1; i < phrase.size() && !candidates.isEmpty(); i++) {
            LongHashSet open = new LongHashSet(candidates);
            candidates.elementsCount = 0;
            read(phrase, rarestFirst.get(i), (tag, node, start) -> {
                int number = numbers.getOrDefault(node, -1);
                long candidate = candidate(number, start);
                if (number >= 0 && open.contains(candidate)) {
                    candidates.add(candidate);
                }
            });
        }
        TaggedNodes.Builder found = new TaggedNodes.Builder();
        for (int i = 0; i < candidates.size(); i++) {
            int number = (int) (candidates.get(i) >> 32);
            found.add(tags.get(number), nodes.get(number));
        }
        return found.build();
    }

    private static long candidate(int number, int place) {
        return (long) number << 32 | Integer.toUnsignedLong(place);
    }

    /** With inline markup a phrase may span nodes, so each flow with its rarest word is read. */
    private TaggedNodes readFlows(Phrase phrase, Term rarest) {
        LongArrayList texts = new LongArrayList(postings.apply(rarest).count());
        read(rarest, (tag, node, payload) -> texts.add(document.positionOf(node)));
        texts.sort();
        TaggedNodes.Builder found = new TaggedNodes.Builder();
        LongHashSet done = new LongHashSet();
        for (int i = 0; i < texts.size(); i++) {
            if (!done.contains(texts.get(i))) {
                context.checkTime();
                Flow flow = new Flow(document, context.inlineElements(), texts.get(i));
                done.addAll(flow.nodes());
                findIn(flow, phrase, found);
            }
        }
        return found.build();
    }

    private void findIn(Flow flow, Phrase phrase, TaggedNodes.Builder found) {
        Words words = context.splitter().split(flow.text());
        for (int word = 0; word < words.size(); word++) {
            if (phrase.startsAt(words, word)) {
                long first = flow.nodeAt(words.start(word));
                if (first == flow.nodeAt(words.end(word + phrase.size() - 1) - 1)) {
                    add(first, found);
                } else {
                    addCrossing(first, found);
                }
            }
        }
    }

    private void addCrossing(long firstText, TaggedNodes.Builder found) {
        long container = Flow.container(document, context.inlineElements(), firstText);
        add(container, found);
        found.crosses(container, firstText);
    }

    private void add(long position, TaggedNodes.Builder found) {
        if (Position.ordinal(position) != decodedBlock) {
            decodedBlock = Position.ordinal(position);
            decodedPartitions = document.blockAt(position).partitions();
        }
        found.add(decodedPartitions[Position.row(position)], document.id(position));
    }

    /** Reads the postings of a phrase's term, each with the place at which it would have the phrase start. */
    private void read(Phrase phrase, int term, PostingConsumer consumer) {
        boolean attached = phrase.attached().get(term);
        read(phrase.terms().get(term), (tag, node, payload) -> {
            if (!attached || !WordIndexer.isDetached(payload)) {
                consumer.accept(tag, node, WordIndexer.place(payload) - term);
            }
        });
    }

    private void read(Term term, PostingConsumer consumer) {
        postings.apply(term).read(new PostingVisitor() {
            private long partition;

            @Override
            public boolean enter(long serial, long tag) {
                partition = tag;
                return partitions.test(tag);
            }

            @Override
            public void posting(long node, int payload) {
                context.step();
                consumer.accept(partition, node, payload);
            }
        });
    }
}
