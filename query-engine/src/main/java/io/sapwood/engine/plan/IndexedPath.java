package io.sapwood.engine.plan;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.tree.Window;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.Position;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.MappingIterator;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.ItemEvaluator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.parser.RoleDiagnostic;
import net.sf.saxon.expr.sort.DocumentOrderIterator;
import net.sf.saxon.expr.sort.GlobalOrderComparer;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.EmptyIterator;
import net.sf.saxon.tree.iter.SingletonIterator;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/**
 * Downward steps without predicates, taken all at once on the path index.
 *
 * <pre>{@code  $x/a//b/@c  =>  the nodes in the subtree of each $x that lie on a path which ends that way}</pre>
 *
 * <p>Nodes that are not stored, such as constructed ones, are navigated step by step.
 */
final class IndexedPath extends Wrapper implements Operator {
    private final Forest forest;
    private final List<AxisExpression> steps;
    private final PathPattern pattern;
    private final Reach reach;
    private final Tally tally;

    /** Whether the result from one node has nodes at several depths. */
    private final boolean descends;

    /** Evaluates the path as far as its runs. */
    interface Runs {
        Run.Source open(XPathContext context) throws XPathException;
    }

    private IndexedPath(Forest forest, boolean explained, Expression start, List<AxisExpression> steps) {
        super(start);
        this.forest = forest;
        this.steps = steps;
        pattern = new PathPattern(steps.stream()
                .map(step -> requireNonNull(Expressions.step(step)))
                .toList());
        reach = new Reach(pattern, forest.paths());
        tally = Tally.of(explained);
        descends =
                pattern.steps().stream().anyMatch(step -> step.axis() != Axis.CHILD && step.axis() != Axis.ATTRIBUTE);
    }

    /** {@code start/step}, as one path if the start is a path too. The step must be one of a pattern. */
    static IndexedPath of(Forest forest, boolean explained, Expression start, AxisExpression step) {
        if (!(start instanceof IndexedPath path)) {
            return new IndexedPath(forest, explained, start, List.of(step));
        }
        List<AxisExpression> steps = new ArrayList<>(path.steps);
        AxisExpression last = steps.get(steps.size() - 1);
        if (last.getAxis() == AxisInfo.DESCENDANT_OR_SELF
                && last.getNodeTest() == null
                && step.getAxis() == AxisInfo.CHILD) {
            steps.set(steps.size() - 1, new AxisExpression(AxisInfo.DESCENDANT, step.getNodeTest()));
        } else {
            steps.add(step);
        }
        return new IndexedPath(forest, explained, path.base(), steps);
    }

    PathPattern pattern() {
        return pattern;
    }

    Tally tally() {
        return tally;
    }

    @Override
    PullEvaluator pull() {
        if (Expressions.isMany(base()) || tally.isOn() || base() instanceof Documents) {
            Runs runs = runs();
            return context -> tally.counting(runs.open(context).nodes());
        }
        ItemEvaluator start = base().makeElaborator().elaborateForItem();
        return context -> {
            Item item = start.eval(context);
            return isIndexed(item) && item instanceof StoredNode node
                    ? reach.from(node.tree(), node.position()).nodes()
                    : navigate(SingletonIterator.makeIterator(item));
        };
    }

    Runs runs() {
        List<Window> windows = forest.windows();
        if (base() instanceof Documents && windows != null) {
            return context -> {
                Iterator<Window> each = windows.iterator();
                return () -> each.hasNext() ? within(each.next()) : null;
            };
        }
        if (base() instanceof Documents documents) {
            Documents.Trees trees = documents.trees(requireNonNull(reach.pathsFrom(PathDictionary.ROOT)));
            return context -> {
                Iterator<StoredTree> each = trees.open(context);
                return () -> each.hasNext() ? estimated(reach.from(each.next(), Position.ROOT)) : null;
            };
        }
        PullEvaluator start = base().makeElaborator().elaborateForPull();
        boolean ordered = !Expressions.isMany(base()) || base().hasSpecialProperty(StaticProperty.ORDERED_NODESET);
        return context -> new FromNodes(ordered ? start.iterate(context) : sorted(start.iterate(context)));
    }

    @Override
    public ObjectNode explain() {
        return tally.explain("path-index", toString());
    }

    @Override
    public Expression typeCheck(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        typeCheckChildren(visitor, focus);
        setBase(visitor.getConfiguration()
                .getTypeChecker(false)
                .staticTypeCheck(
                        base(),
                        SequenceType.NODE_SEQUENCE,
                        () -> new RoleDiagnostic(RoleDiagnostic.BINARY_EXPR, "/", 0, "XPTY0019"),
                        visitor));
        return Literal.isEmptySequence(base()) ? base() : this;
    }

    /** Joins two paths that inlining a variable has brought together. */
    @Override
    public Expression optimize(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        optimizeChildren(visitor, focus);
        if (!(base() instanceof IndexedPath)) {
            return this;
        }
        Expression joined = base();
        for (AxisExpression step : steps) {
            joined = of(forest, tally.isOn(), joined, step);
        }
        return Expressions.placed(joined, this);
    }

    @Override
    public IndexedPath copy(RebindingMap rebindings) {
        return Expressions.placed(new IndexedPath(forest, tally.isOn(), base().copy(rebindings), steps), this);
    }

    @Override
    public ItemType getItemType() {
        AxisExpression last = steps.get(steps.size() - 1);
        if (last.getNodeTest() != null) {
            return last.getNodeTest();
        }
        return last.getAxis() == AxisInfo.ATTRIBUTE ? NodeKindTest.ATTRIBUTE : AnyNodeTest.getInstance();
    }

    @Override
    protected int computeCardinality() {
        return StaticProperty.ALLOWS_ZERO_OR_MORE;
    }

    @Override
    protected int computeSpecialProperties() {
        int kept = StaticProperty.NO_NODES_NEWLY_CREATED
                | StaticProperty.CONTEXT_DOCUMENT_NODESET
                | StaticProperty.SINGLE_DOCUMENT_NODESET
                | StaticProperty.SUBTREE_NODESET;
        return (base().getSpecialProperties() & kept)
                | StaticProperty.ORDERED_NODESET
                | (base() instanceof ContextItemExpression ? StaticProperty.SUBTREE_NODESET : 0)
                | (startsApart() && !descends ? StaticProperty.PEER_NODESET : 0);
    }

    @Override
    public String toString() {
        String start =
                base() instanceof Documents documents ? documents.prefix() : ExpressionTool.parenthesizeShort(base());
        return (start + "/" + pattern).replace("/descendant::", "//").replace("/descendant-or-self::node()/", "//");
    }

    private Span within(Window window) {
        StoredTree tree = requireNonNull(forest.find(window.document()));
        PathSet paths = requireNonNull(reach.pathsFrom(PathDictionary.ROOT));
        return new Span(tree, paths, window.position(), tree.subtreeEnd(window.position()));
    }

    /** Whether it is known that no start node lies inside another. */
    private boolean startsApart() {
        return !Expressions.isMany(base()) || base().hasSpecialProperty(StaticProperty.PEER_NODESET);
    }

    /** An attribute is its own descendant-or-self but not its element's, which no join can tell. */
    private static boolean isIndexed(@Nullable Item item) {
        return item instanceof StoredNode node && node.getNodeKind() != Type.ATTRIBUTE;
    }

    private Run estimated(Run run) {
        if (tally.isOn() && run instanceof Span span) {
            tally.add(span.count(), 0);
        }
        return run;
    }

    private SequenceIterator navigate(SequenceIterator start) {
        SequenceIterator nodes = start;
        boolean apart = startsApart();
        for (AxisExpression step : steps) {
            nodes = MappingIterator.map(nodes, item -> {
                Guard.check();
                return step.iterate((NodeInfo) item);
            });
            nodes = apart ? nodes : sorted(nodes);
            apart &= step.getAxis() == AxisInfo.CHILD || step.getAxis() == AxisInfo.ATTRIBUTE;
        }
        return nodes;
    }

    private static SequenceIterator sorted(SequenceIterator nodes) {
        return new DocumentOrderIterator(Checkpoint.held(nodes), GlobalOrderComparer.getInstance());
    }

    /** One run for each start node together with those inside it. The start nodes come in document order. */
    private final class FromNodes implements Run.Source {
        private SequenceIterator start;
        private @Nullable Item ahead;

        FromNodes(SequenceIterator start) {
            this.start = start;
        }

        @Override
        public @Nullable Run next() {
            Item first = ahead != null ? ahead : start.next();
            ahead = null;
            if (first == null) {
                start = EmptyIterator.getInstance();
                return null;
            }
            if (!isIndexed(first)) {
                return navigateRest(List.of(first));
            }
            StoredNode outermost = (StoredNode) first;
            StoredTree tree = outermost.tree();
            if (startsApart()) {
                return estimated(reach.from(tree, outermost.position()));
            }
            List<Item> group = new ArrayList<>(List.of(first));
            long end = tree.subtreeEnd(outermost.position());
            for (ahead = start.next(); ahead != null; ahead = start.next()) {
                if (ahead instanceof StoredNode node
                        && (node.tree().serial() != tree.serial() || node.position() >= end)) {
                    break;
                }
                group.add(ahead);
                if (!isIndexed(ahead)) {
                    ahead = null;
                    return navigateRest(group);
                }
            }
            start = ahead == null ? EmptyIterator.getInstance() : start;
            return group.size() == 1
                    ? estimated(reach.from(tree, outermost.position()))
                    : reach.fromNested(
                            tree,
                            group.stream()
                                    .mapToLong(node -> ((StoredNode) node).position())
                                    .toArray());
        }

        private Run navigateRest(List<Item> taken) {
            Iterator<Item> first = taken.iterator();
            SequenceIterator rest = start;
            start = EmptyIterator.getInstance();
            return new Run.Listed(navigate(() -> first.hasNext() ? first.next() : rest.next()));
        }
    }
}
