package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongIntHashMap;
import com.carrotsearch.hppc.LongObjectHashMap;
import io.sapwood.model.block.Block;
import io.sapwood.store.posting.DocumentPostings;
import io.sapwood.store.posting.PostingVisitor;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.WordIndexer;
import io.sapwood.store.word.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the occurrences of phrases in one document. Those outside the wanted partitions may be left out. */
final class PhraseFinder {
    private final SearchContext context;
    private final StoredDocument document;
    private final Function<Term, DocumentPostings> postings;
    private final LongPredicate partitions;

    /** The block whose partitions were last decoded, and those. */
    private int decodedBlock = Block.NONE;

    private long[] decodedPartitions = {};

    private record Text(long tag, long node, List<Match> matches) {}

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

    /** Those that count, of each of the {@link Query#phrases}. */
    List<TaggedNodes> findAll(Query query) {
        if (!query.isNear()) {
            return query.phrases().stream().map(this::find).toList();
        }
        List<TaggedNodes.Builder> found = Stream.generate(TaggedNodes.Builder::new)
                .limit(query.wanted().size())
                .toList();
        if (context.inlineElements().isEmpty()) {
            joinNear(query, found);
        } else {
            List<Term> rarest =
                    query.clauses().get(0).stream().map(this::rarestTerm).toList();
            readFlows(rarest, (flow, words) -> findNear(query, flow, words, found));
        }
        return Stream.concat(
                        found.stream().map(TaggedNodes.Builder::build),
                        query.excluded().stream().map(this::find))
                .toList();
    }

    private TaggedNodes find(Phrase phrase) {
        if (phrase.size() == 1) {
            return findWord(phrase.terms().get(0));
        }
        TaggedNodes.Builder found = new TaggedNodes.Builder();
        if (context.inlineElements().isEmpty()) {
            joinPlaces(phrase, (tag, node, start) -> found.add(tag, node));
        } else {
            readFlows(List.of(rarestTerm(phrase)), (flow, words) -> findIn(flow, words, phrase, found));
        }
        return found.build();
    }

    private Term rarestTerm(Phrase phrase) {
        return phrase.terms().get(rarestFirst(phrase).get(0));
    }

    private List<Integer> rarestFirst(Phrase phrase) {
        return IntStream.range(0, phrase.size())
                .boxed()
                .sorted(Comparator.comparingInt(
                        term -> postings.apply(phrase.terms().get(term)).count()))
                .toList();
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
    private void joinPlaces(Phrase phrase, PostingConsumer found) {
        if (phrase.size() == 1) {
            read(phrase, 0, found);
            return;
        }
        List<Integer> rarestFirst = rarestFirst(phrase);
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
        for (int i = 0; i < candidates.size(); i++) {
            int number = (int) (candidates.get(i) >> 32);
            found.accept(tags.get(number), nodes.get(number), (int) candidates.get(i));
        }
    }

    /** Likewise the places decide what is near, in the nodes that have the rarest clause. */
    private void joinNear(Query query, List<TaggedNodes.Builder> found) {
        LongObjectHashMap<Text> texts = new LongObjectHashMap<>();
        List<Text> inOrder = new ArrayList<>();
        int[] leading = query.members()[0];
        int[] order = IntStream.concat(Arrays.stream(leading), IntStream.range(0, found.size()))
                .distinct()
                .toArray();
        for (int at = 0; at < order.length; at++) {
            int index = order[at];
            boolean leads = at < leading.length;
            Phrase phrase = query.wanted().get(index);
            joinPlaces(phrase, (tag, node, start) -> {
                Text text = texts.get(node);
                if (text == null && leads) {
                    text = new Text(tag, node, new ArrayList<>(2));
                    texts.put(node, text);
                    inOrder.add(text);
                }
                if (text != null) {
                    text.matches().add(new Match(index, start, start + phrase.size() - 1));
                }
            });
        }
        for (Text text : inOrder) {
            context.step();
            query.nearAmong(text.matches())
                    .forEach(match -> found.get(match.phrase()).add(text.tag(), text.node()));
        }
    }

    private static long candidate(int number, int place) {
        return (long) number << 32 | Integer.toUnsignedLong(place);
    }

    /** With inline markup a phrase may span nodes, so each flow with one of these words is read. */
    private void readFlows(List<Term> terms, BiConsumer<Flow, Words> reader) {
        LongArrayList texts = new LongArrayList();
        terms.forEach(term -> read(term, (tag, node, payload) -> texts.add(document.positionOf(node))));
        texts.sort();
        LongHashSet done = new LongHashSet();
        for (int i = 0; i < texts.size(); i++) {
            if (!done.contains(texts.get(i))) {
                context.checkTime();
                Flow flow = new Flow(document, context.inlineElements(), texts.get(i));
                done.addAll(flow.nodes());
                reader.accept(flow, context.splitter().split(flow.text()));
            }
        }
    }

    private void findIn(Flow flow, Words words, Phrase phrase, TaggedNodes.Builder found) {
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

    /** An occurrence is a text's own if it and its neighbours lie in that text. Otherwise they cross markup together. */
    private void findNear(Query query, Flow flow, Words words, List<TaggedNodes.Builder> found) {
        Map<Long, List<Match>> byFirstText = query.matchesIn(words, context::step).stream()
                .filter(query::isWanted)
                .collect(Collectors.groupingBy(match -> flow.nodeAt(words.start(match.first()))));
        byFirstText.forEach((text, matches) -> {
            Set<Match> own = Set.copyOf(query.nearAmong(matches.stream()
                    .filter(match -> flow.nodeAt(words.end(match.last()) - 1) == text)
                    .toList()));
            for (Match match : matches) {
                if (own.contains(match)) {
                    add(text, found.get(match.phrase()));
                } else {
                    addCrossing(text, found.get(match.phrase()));
                }
            }
        });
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
