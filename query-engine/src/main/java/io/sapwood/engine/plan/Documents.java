package io.sapwood.engine.plan;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.LongHashSet;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.DocumentEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.trace.ExpressionPresenter;
import net.sf.saxon.tree.iter.SingletonIterator;
import net.sf.saxon.type.ItemType;
import org.jspecify.annotations.Nullable;

/**
 * Where a path starts: one document, or every document of the collection in name order. A path over many documents
 * opens only those that their signatures, and the postings of its predicates, allow.
 */
final class Documents extends Expression implements Operator {
    /** With fewer documents than this, asking each is as cheap as asking the collection's postings. */
    private static final int WORTH_POSTINGS = 4;

    /** Fetching an entry by its serial costs about as much as passing over this many in name order. */
    private static final int FETCH_COST = 8;

    /** A document matters only if one of the nodes that the pattern reaches in it passes the lookup. */
    private record Hint(PathSet targets, Lookup lookup, Tally documents) {}

    private final Forest forest;
    private final @Nullable StoredTree only;
    private final Tally tally;
    private final List<Hint> hints = new ArrayList<>();

    interface Trees {
        Iterator<StoredTree> open(XPathContext context);
    }

    /** Without {@code only}, every document. */
    Documents(Forest forest, boolean explained, @Nullable StoredTree only) {
        this.forest = forest;
        this.only = only;
        tally = Tally.of(explained);
    }

    @Nullable
    StoredTree only() {
        return only;
    }

    long count() {
        return only != null ? 1 : requireNonNull(forest.collection()).counts().documents();
    }

    /** Lets the documents be passed over in which no node that the pattern reaches can pass the lookup. */
    void hint(PathPattern pattern, Lookup lookup) {
        if (only == null) {
            hints.add(new Hint(pattern.resolve(forest.paths()), lookup, Tally.of(tally.isOn())));
        }
    }

    /** The documents that may have a node on one of the paths. */
    Trees trees(PathSet paths) {
        if (only != null) {
            return context -> {
                tally.add(1, 1);
                return List.of(only).iterator();
            };
        }
        return context -> paths.isEmpty() ? Collections.emptyIterator() : candidates(paths, context);
    }

    @Override
    public SequenceIterator iterate(XPathContext context) {
        if (only != null) {
            tally.add(1, 1);
            return SingletonIterator.makeIterator(only.getRootNode());
        }
        tally.add(tally.isOn() ? count() : 0, 0);
        Iterator<StoredTree> trees = open(forest.entries(), entry -> true);
        return () -> trees.hasNext() ? trees.next().getRootNode() : null;
    }

    @Override
    public ObjectNode explain() {
        ObjectNode node = tally.explain(
                "documents", only == null ? "the collection" : only.document().name());
        hints.stream()
                .filter(hint -> !hint.documents().isEmpty())
                .forEach(hint ->
                        node.withArrayProperty("children").add(hint.lookup().explain(hint.documents())));
        return node;
    }

    /** What stands before the first slash of a path. */
    String prefix() {
        return only == null || only == forest.context()
                ? ""
                : "doc('" + only.document().name() + "')";
    }

    @Override
    public int getImplementationMethod() {
        return ITERATE_METHOD;
    }

    @Override
    public ItemType getItemType() {
        return NodeKindTest.DOCUMENT;
    }

    @Override
    protected int computeCardinality() {
        return only != null ? StaticProperty.EXACTLY_ONE : StaticProperty.ALLOWS_ZERO_OR_MORE;
    }

    @Override
    protected int computeSpecialProperties() {
        return StaticProperty.ORDERED_NODESET | StaticProperty.PEER_NODESET | StaticProperty.NO_NODES_NEWLY_CREATED;
    }

    @Override
    public int getIntrinsicDependencies() {
        return StaticProperty.DEPENDS_ON_RUNTIME_ENVIRONMENT;
    }

    /** Moved into a variable, it would be out of its path's sight. */
    @Override
    public boolean isLiftable(boolean forStreaming) {
        return false;
    }

    @Override
    public Documents copy(RebindingMap rebindings) {
        return Expressions.placed(new Documents(forest, tally.isOn(), only), this);
    }

    @Override
    public void export(ExpressionPresenter out) {
        out.startElement("documents", this);
        out.endElement();
    }

    @Override
    public String toString() {
        return prefix().isEmpty() ? "(/)" : prefix();
    }

    @Override
    public String toShortString() {
        return toString();
    }

    private Iterator<StoredTree> candidates(PathSet paths, XPathContext context) {
        StoredCollection collection = requireNonNull(forest.collection());
        long documents = hints.isEmpty() && !tally.isOn() ? 0 : count();
        Predicate<DocumentEntry> wanted = entry -> entry.mayHold(paths);
        LongHashSet fewest = null;
        for (Hint hint : documents < WORTH_POSTINGS ? List.<Hint>of() : hints) {
            Lookup.Holders holders = hint.lookup().holders(collection, hint.targets(), context);
            wanted = wanted.and(holders::include);
            hint.documents().add(holders.serials().size(), holders.serials().size());
            if (holders.unposted().isEmpty()
                    && (fewest == null || holders.serials().size() < fewest.size())) {
                fewest = holders.serials();
                if (fewest.size() <= 1) {
                    break;
                }
            }
        }
        tally.add(fewest == null ? documents : Math.min(fewest.size(), documents), 0);
        if (fewest == null || fewest.size() > Math.max(documents / FETCH_COST, 1)) {
            return open(forest.entries(), wanted);
        }
        return open(
                Arrays.stream(fewest.toArray())
                        .mapToObj(collection::entry)
                        .flatMap(Optional::stream)
                        .sorted(Comparator.comparing(DocumentEntry::name, Forest::compareNames))
                        .iterator(),
                wanted);
    }

    private Iterator<StoredTree> open(Iterator<DocumentEntry> entries, Predicate<DocumentEntry> wanted) {
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(entries, Spliterator.ORDERED), false)
                .filter(wanted)
                .map(entry -> {
                    tally.add(0, 1);
                    return forest.open(entry);
                })
                .iterator();
    }
}
