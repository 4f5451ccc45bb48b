package io.sapwood.engine.search;

import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.util.LongHeap;
import org.jspecify.annotations.Nullable;

/** All hits of a search. They are ordered and described only as far as they are asked for. For one thread. */
public final class SearchResult {
    private final SearchContext context;
    private final StoredCollection collection;
    private final SearchRequest.Order order;
    private final Query query;
    private final List<Matches> documents;
    private final @Nullable SearchExplanation explanation;

    /** Hits are numbered in document order. This is the number of each document's first, and then the total. */
    private final int[] starts;

    /** A found element, at a {@link Position} of its document. */
    public record Element(StoredDocument document, long position, float score) {}

    SearchResult(
            SearchContext context,
            StoredCollection collection,
            SearchRequest.Order order,
            Query query,
            List<Matches> documents,
            @Nullable SearchExplanation explanation) {
        this.context = context;
        this.collection = collection;
        this.order = order;
        this.query = query;
        this.documents = documents;
        this.explanation = explanation;
        starts = new int[documents.size() + 1];
        for (int i = 0; i < documents.size(); i++) {
            starts[i + 1] = starts[i] + documents.get(i).elements().size();
        }
    }

    public int total() {
        return starts[documents.size()];
    }

    /** Present if the request asked for it. */
    public Optional<SearchExplanation> explanation() {
        return Optional.ofNullable(explanation);
    }

    /** Every hit, in the order of the request. */
    public Stream<Element> elements() {
        return Arrays.stream(ranked(0, total())).mapToObj(hit -> {
            int index = documentOf(hit);
            Matches matches = documents.get(index);
            return new Element(
                    collection.open(matches.entry()),
                    matches.elements().get(hit - starts[index]),
                    matches.scores().get(hit - starts[index]));
        });
    }

    /** Up to {@code limit} hits from the offset on, in the order of the request, with their paths and snippets. */
    public List<Hit> page(long offset, int limit) {
        int from = (int) Math.min(offset, total());
        int[] ranked = ranked(from, from + Math.min(limit, total() - from));
        // Described in document order, so that each count of siblings goes on from the one before.
        int[] numbers = Arrays.stream(ranked).sorted().toArray();
        Hit[] described = new Hit[numbers.length];
        int at = 0;
        while (at < numbers.length) {
            int index = documentOf(numbers[at]);
            Matches matches = documents.get(index);
            StoredDocument document = collection.open(matches.entry());
            ElementPaths paths = new ElementPaths(document);
            Snippets snippets = new Snippets(context, document, query);
            for (; at < numbers.length && numbers[at] < starts[index + 1]; at++) {
                context.checkTime();
                long element = matches.elements().get(numbers[at] - starts[index]);
                Snippet snippet = snippets.of(element, matches.witnesses().get(numbers[at] - starts[index]));
                described[at] = new Hit(
                        document.name(),
                        document.publicId(document.id(element)),
                        paths.of(element),
                        document.depth(element),
                        matches.scores().get(numbers[at] - starts[index]),
                        snippet.text(),
                        snippet.matches());
            }
        }
        return Arrays.stream(ranked)
                .mapToObj(hit -> described[Arrays.binarySearch(numbers, hit)])
                .toList();
    }

    /** The numbers of the hits with the ranks from {@code from} up to {@code to}. */
    private int[] ranked(int from, int to) {
        if (order == SearchRequest.Order.DOCUMENT || from == to) {
            return IntStream.range(from, to).toArray();
        }
        // The bits of a positive float order as it does, and below them the inverted number puts earlier hits first.
        LongHeap best = new LongHeap(to);
        int hit = 0;
        for (Matches matches : documents) {
            for (int i = 0; i < matches.scores().size(); i++) {
                best.insertWithOverflow(
                        (long) Float.floatToRawIntBits(matches.scores().get(i)) << 32 | (Integer.MAX_VALUE - hit++));
            }
        }
        int[] ranked = new int[to - from];
        for (int i = ranked.length - 1; i >= 0; i--) {
            ranked[i] = Integer.MAX_VALUE - (int) best.pop();
        }
        return ranked;
    }

    private int documentOf(int hit) {
        int found = Arrays.binarySearch(starts, hit);
        return found >= 0 ? found : -found - 2;
    }
}
