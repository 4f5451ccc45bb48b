package io.sapwood.engine.navigate;

import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongObjectHashMap;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Vector;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.tree.ValueSearch;
import io.sapwood.store.value.ValueProbe;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/**
 * Narrows {@link Spans} to the nodes that may pass a comparison, by the value index of the blocks. It finds
 * <em>witnesses</em>: a node can pass only if it is one or has one below it. The comparison itself has the last word.
 *
 * <p>The index holds attributes and texts. An element with nothing but a text has that text's value. Any other child could
 * change its value, so every such child counts as a witness.
 */
public final class IndexLookup {
    private static final PathPattern CHILDREN = PathPattern.EMPTY.then(Axis.CHILD, NodeTest.ANY);
    private static final int MAX_PROBES = 64;

    /**
     * @param compared the nodes whose values are compared
     * @param posted the attributes and texts that give those their values
     * @param unposted the witnesses that the index does not hold
     */
    private record Witnesses(PathSet compared, PathSet posted, PathSet unposted) {}

    private final Forest forest;
    private final PathPattern pattern;
    private final List<ValueProbe> probes;
    private final boolean numeric;
    private final Map<PathSet, Witnesses> witnesses = new HashMap<>();

    private IndexLookup(Forest forest, PathPattern pattern, List<ValueProbe> probes, boolean numeric) {
        this.forest = forest;
        this.pattern = pattern;
        this.probes = probes;
        this.numeric = numeric;
    }

    /** For {@code pattern operator values}. Null if the index does not hold what is wanted. */
    public static @Nullable IndexLookup of(Forest forest, PathPattern pattern, Comparison operator, Vector values) {
        List<ValueProbe> probes = new ArrayList<>();
        boolean numeric = !(values instanceof Strings);
        for (int i = 0; i < values.size() && i <= MAX_PROBES && operator != Comparison.NE; i++) {
            if (values instanceof Strings && operator == Comparison.EQ) {
                ValueProbe.equalTo(values.item(i).getStringValue()).ifPresent(probes::add);
            } else if (values.item(i) instanceof NumericValue number && !number.isNaN()) {
                double bound = number.getDoubleValue();
                probes.add(ValueProbe.between(
                        operator.holds(-1) ? Double.NEGATIVE_INFINITY : bound,
                        operator.holds(1) ? Double.POSITIVE_INFINITY : bound));
            }
        }
        return probes.size() == values.size() ? new IndexLookup(forest, pattern, probes, numeric) : null;
    }

    /** The candidates in document order, or null if the index cannot name them all. */
    public @Nullable List<StoredNode> candidates(Spans nodes) {
        List<StoredNode> candidates = new ArrayList<>();
        LongObjectHashMap<long[]> posted = new LongObjectHashMap<>();
        for (Spans.Span span : holders(nodes)) {
            Witnesses own = witnesses(span.paths());
            StoredDocument document = span.tree().document();
            if (numeric && !allCast(span, own)) {
                return null;
            }
            if (!posted.containsKey(span.tree().serial())) {
                posted.put(
                        span.tree().serial(),
                        probes.stream()
                                .flatMapToLong(probe -> Arrays.stream(ValueSearch.find(document, probe, own.posted())))
                                .toArray());
            }
            LongHashSet found = new LongHashSet();
            Arrays.stream(posted.get(span.tree().serial())).forEach(witness -> addAbove(span, witness, found));
            Cursor unposted = Cursor.scan(document, own.unposted(), span.from(), span.to());
            while (!own.unposted().isEmpty() && unposted.next() != Cursor.END) {
                addAbove(span, unposted.position(), found);
            }
            Declined.unlessWithin(candidates.size() + found.size(), Items.MAX_SIZE);
            Arrays.stream(found.toArray())
                    .sorted()
                    .forEach(position -> candidates.add(span.tree().node(position)));
        }
        return candidates;
    }

    /** Over a whole collection, its postings say which documents to open. None says that all values cast. */
    private List<Spans.Span> holders(Spans nodes) {
        PathSet paths = nodes.everywhere();
        StoredCollection collection = forest.collection();
        if (paths == null || collection == null || numeric || collection.sole().isPresent()) {
            return nodes.spans();
        }
        Witnesses own = witnesses(paths);
        LongHashSet serials = new LongHashSet();
        collection.edited().forEach(document -> serials.add(document.entry().serial()));
        probes.forEach(
                probe -> probe.candidates(collection.postings(), own.posted(), (serial, node) -> serials.add(serial)));
        Stream<DocumentEntry> entries = own.unposted().isEmpty()
                ? Arrays.stream(serials.toArray())
                        .mapToObj(collection::entry)
                        .flatMap(Optional::stream)
                        .sorted(Comparator.comparing(DocumentEntry::name, Forest::compareNames))
                : collection
                        .entries()
                        .filter(entry -> serials.contains(entry.serial()) || entry.mayHold(own.unposted()));
        return entries.map(forest::open)
                .map(tree -> new Spans.Span(
                        tree, paths, Position.ROOT, tree.document().end()))
                .toList();
    }

    private static void addAbove(Spans.Span span, long witness, LongHashSet found) {
        Guard.check();
        for (long node = witness;
                node >= span.from() && node < span.to();
                node = span.tree().parent(node)) {
            if (span.paths().contains(span.tree().path(node)) && !found.add(node)) {
                return;
            }
        }
    }

    /** A value that does not cast is an error, which must not be skipped. An element without a text has such a value. */
    private static boolean allCast(Spans.Span span, Witnesses own) {
        StoredDocument document = span.tree().document();
        int end = Position.ordinal(span.to() - 1) + 1;
        for (int block = document.nextBlockHolding(own.posted(), Math.max(Position.ordinal(span.from()), 0), end);
                block < end;
                block = document.nextBlockHolding(own.posted(), block + 1, end)) {
            if (!document.summary(block).allNumbers(own.posted())) {
                return false;
            }
        }
        return !own.compared().contains(PathDictionary.ROOT)
                && document.count(own.unposted(), span.from(), span.to()) == 0
                && document.count(own.posted(), span.from(), span.to())
                        == document.count(own.compared(), span.from(), span.to());
    }

    private Witnesses witnesses(PathSet targets) {
        PathDictionary dictionary = forest.paths();
        return witnesses.computeIfAbsent(targets, unused -> {
            PathSet compared = pattern.resolve(dictionary, targets);
            BitSet posted = new BitSet();
            BitSet unposted = new BitSet();
            compared.toBitSet().stream().forEach(path -> {
                NodeKind kind = dictionary.kind(path);
                posted.set(path, kind == NodeKind.TEXT || kind == NodeKind.ATTRIBUTE);
                unposted.set(path, kind == NodeKind.COMMENT || kind == NodeKind.INSTRUCTION);
            });
            CHILDREN.match(dictionary, compared.toBitSet()).stream()
                    .forEach(path -> (dictionary.kind(path) == NodeKind.TEXT ? posted : unposted).set(path));
            return new Witnesses(compared, new PathSet(dictionary, posted), new PathSet(dictionary, unposted));
        });
    }
}
