package io.sapwood.engine.plan;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.value.ValueProbe;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * Something that a predicate demands of its node and an index can find: that a pattern reaches a node from it, with a
 * value that passes some comparisons if there are any. A lookup finds witnesses: a node can pass only if it is one or has
 * one below it. The predicate itself always has the last word. Safe for any thread.
 *
 * <p>The value index holds attributes and texts. An element with nothing but a text has that text's value. Any other
 * child could change its value, so every such child counts as a witness.
 */
final class Lookup {
    /** How a comparison takes the value of a node. */
    enum Taken {
        AS_STRING,
        AS_NUMBER,
        /** As a number if the other side is one, and else as a string. */
        AS_THE_OTHER
    }

    /** @param operator one of Saxon's value comparisons, with the node on its left */
    record Comparison(Taken taken, int operator, Operand value) {}

    /** Witnesses that have been counted, and can be located if they prove few enough. */
    record Witnesses(long count, Supplier<List<Cursor>> cursors) {}

    /** The documents with a posted witness, and the paths on which a witness may lie that has no posting. */
    record Holders(LongHashSet serials, PathSet unposted) {
        boolean include(DocumentEntry entry) {
            return serials.contains(entry.serial()) || entry.mayHold(unposted);
        }
    }

    /**
     * @param reached what the pattern reaches
     * @param posted the attributes and texts that give those nodes their values
     * @param unposted what is reached but not posted, and the children of reached elements that are not texts
     */
    private record Paths(PathSet reached, PathSet posted, PathSet unposted) {}

    /** The strings that the node must be one of, or else the ranges that it must lie in one of. */
    private record Wanted(List<String> strings, List<ValueProbe> ranges) {
        List<ValueProbe> probes() {
            return ranges.isEmpty()
                    ? strings.stream()
                            .map(value -> ValueProbe.equalTo(value).orElseThrow())
                            .toList()
                    : ranges;
        }
    }

    /** A path's start nodes are taken one at a time, and all of them want the same postings. */
    private record Read(long serial, PathSet paths, Wanted wanted, LongArrayList ids) {}

    private static final PathPattern CHILDREN = PathPattern.EMPTY.then(Axis.CHILD, NodeTest.ANY);

    private final PathPattern pattern;
    private final List<Comparison> comparisons;
    private final PathDictionary dictionary;
    private final Tally tally;
    private final Map<PathSet, Paths> pathsByTargets = new ConcurrentHashMap<>();
    private final Map<Comparison, PullEvaluator> values = new ConcurrentHashMap<>();
    private volatile @Nullable Read latest;

    /** There may be several comparisons only if the pattern reaches at most one node. */
    Lookup(PathPattern pattern, List<Comparison> comparisons, PathDictionary dictionary, boolean explained) {
        this.pattern = pattern;
        this.comparisons = comparisons;
        this.dictionary = dictionary;
        tally = Tally.of(explained);
    }

    boolean comparesValues() {
        return !comparisons.isEmpty();
    }

    boolean isEquality() {
        return comparisons.stream().anyMatch(comparison -> comparison.operator() == Token.FEQ);
    }

    /** The witnesses for the nodes of a span, or null if the indexes cannot name them all. */
    @Nullable
    Witnesses witnesses(Span targets, XPathContext context) {
        Paths paths = paths(targets.paths());
        if (comparisons.isEmpty()) {
            Span reached = targets.on(paths.reached());
            return new Witnesses(reached.count(), () -> List.of(reached.cursor()));
        }
        Wanted wanted = wanted(context);
        Span unposted = targets.on(paths.unposted());
        long unpostedCount = wanted == null ? 0 : unposted.count();
        if (wanted == null || (!wanted.ranges().isEmpty() && (unpostedCount > 0 || !allCast(targets, paths)))) {
            return null;
        }
        StoredDocument document = targets.document();
        long[] ids = read(document, paths.posted(), wanted);
        return new Witnesses(ids.length + unpostedCount, () -> {
            Cursor posted = Cursor.of(confirm(document, paths.posted(), wanted.probes(), ids));
            return unpostedCount == 0 ? List.of(posted) : List.of(posted, unposted.cursor());
        });
    }

    /** The documents of a collection that may have witnesses. No posting says that all values cast, so ranges rule none out. */
    Holders holders(StoredCollection collection, PathSet targets, XPathContext context) {
        Paths paths = paths(targets);
        Wanted wanted = comparisons.isEmpty() ? null : wanted(context);
        LongHashSet serials = new LongHashSet();
        if (wanted == null || !wanted.ranges().isEmpty()) {
            return new Holders(serials, paths.reached());
        }
        for (ValueProbe probe : wanted.probes()) {
            Guard.check();
            probe.candidates(collection.postings(), paths.posted(), (serial, node) -> serials.add(serial));
        }

        return new Holders(serials, paths.unposted());
    }

    Tally tally() {
        return tally;
    }

    ObjectNode explain(Tally counted) {
        StringJoiner detail = new StringJoiner(" and ").setEmptyValue(pattern.toString());
        for (Comparison comparison : comparisons) {
            detail.add(pattern + " " + Token.tokens[comparison.operator()] + " "
                    + comparison.value().getChildExpression().toShortString());
        }
        return counted.explain(comparisons.isEmpty() ? "branch-join" : "value-index", detail.toString());
    }

    /** A value that does not cast is an error, which must not be skipped. An element without a text has such a value. */
    private static boolean allCast(Span targets, Paths paths) {
        Span posted = targets.on(paths.posted());
        BitSet both = paths.reached().toBitSet();
        both.and(paths.posted().toBitSet());
        boolean leaves = both.equals(paths.reached().toBitSet());
        return posted.allNumbers()
                && (leaves
                        || (both.isEmpty()
                                && posted.count() == targets.on(paths.reached()).count()));
    }

    private long[] read(StoredDocument document, PathSet paths, Wanted wanted) {
        Read known = latest;
        if (known == null
                || known.serial() != document.entry().serial()
                || known.paths() != paths
                || !known.wanted().equals(wanted)) {
            LongArrayList ids = new LongArrayList();
            for (ValueProbe probe : wanted.probes()) {
                Guard.check();
                probe.candidates(document.postings(), paths, (serial, node) -> ids.add(node));
            }
            known = new Read(document.entry().serial(), paths, wanted, ids);
            latest = known;
        }
        return known.ids().toArray();
    }

    /** With several probes the candidates are not told apart, but asking each probe about all of them would be quadratic. */
    private static long[] confirm(StoredDocument document, PathSet paths, List<ValueProbe> probes, long[] ids) {
        if (probes.size() == 1) {
            return document.confirm(probes.get(0), paths, ids);
        }
        LongStream posted = Arrays.stream(ids).map(document::positionOf).filter(position -> position != Position.NONE);
        LongStream spliced =
                probes.stream().flatMapToLong(probe -> Arrays.stream(document.confirm(probe, paths, new long[0])));
        return LongStream.concat(posted, spliced).sorted().distinct().toArray();
    }

    private Paths paths(PathSet targets) {
        return pathsByTargets.computeIfAbsent(targets, unused -> {
            PathSet reached = pattern.resolve(dictionary, targets);
            BitSet posted = new BitSet();
            BitSet unposted = new BitSet();
            if (!comparisons.isEmpty()) {
                reached.toBitSet().stream().forEach(path -> {
                    NodeKind kind = dictionary.kind(path);
                    posted.set(path, kind == NodeKind.TEXT || kind == NodeKind.ATTRIBUTE);
                    unposted.set(path, kind == NodeKind.COMMENT || kind == NodeKind.INSTRUCTION);
                });
                BitSet parents = reached.toBitSet();
                parents.andNot(posted);
                CHILDREN.resolve(dictionary, new PathSet(dictionary, parents)).toBitSet().stream()
                        .forEach(path -> (dictionary.kind(path) == NodeKind.TEXT ? posted : unposted).set(path));
            }
            return new Paths(reached, new PathSet(dictionary, posted), new PathSet(dictionary, unposted));
        });
    }

    /** Null if the index does not hold what is wanted. If a value fails, the predicate will say so should it need it. */
    private @Nullable Wanted wanted(XPathContext context) {
        Wanted all = null;
        try {
            for (Comparison comparison : comparisons) {
                Wanted one = wanted(comparison, context);
                if (one == null) {
                    return null;
                }
                all = all == null ? one : narrower(all, one);
            }
        } catch (XPathException | UncheckedXPathException e) {
            return null;
        }
        return all;
    }

    private @Nullable Wanted wanted(Comparison comparison, XPathContext context) throws XPathException {
        List<String> strings = new ArrayList<>();
        List<ValueProbe> ranges = new ArrayList<>();
        int operator = comparison.operator();
        SequenceIterator items = values.computeIfAbsent(
                        comparison,
                        key -> key.value().getChildExpression().makeElaborator().elaborateForPull())
                .iterate(context);
        for (Item item = items.next(); item != null; item = items.next()) {
            if (item instanceof NumericValue number && !number.isNaN() && comparison.taken() != Taken.AS_STRING) {
                double bound = number.getDoubleValue();
                ranges.add(ValueProbe.between(
                        operator == Token.FLT || operator == Token.FLE ? Double.NEGATIVE_INFINITY : bound,
                        operator == Token.FGT || operator == Token.FGE ? Double.POSITIVE_INFINITY : bound));
            } else if (item instanceof StringValue text
                    && operator == Token.FEQ
                    && comparison.taken() != Taken.AS_NUMBER
                    && ValueProbe.equalTo(text.getStringValue()).isPresent()) {
                strings.add(text.getStringValue());
            } else {
                return null;
            }
        }
        return strings.isEmpty() || ranges.isEmpty() ? new Wanted(strings, ranges) : null;
    }

    private static Wanted narrower(Wanted first, Wanted second) {
        if (first.ranges().size() == 1
                && second.ranges().size() == 1
                && first.ranges().get(0) instanceof ValueProbe.Between one
                && second.ranges().get(0) instanceof ValueProbe.Between other) {
            return new Wanted(
                    List.of(),
                    List.of(ValueProbe.between(Math.max(one.low(), other.low()), Math.min(one.high(), other.high()))));
        }
        return first;
    }
}
