package io.sapwood.engine.navigate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.Subtrees;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.Vectors;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import net.sf.saxon.expr.sort.GlobalOrderComparer;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.LocalNameTest;
import net.sf.saxon.pattern.NameTest;
import net.sf.saxon.pattern.NamespaceTest;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.pattern.NodePredicate;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Steps from nodes that are in no columns: constructed ones, and stored ones where a query runs on blocks. */
public final class ItemSteps {
    private ItemSteps() {}

    /** As {@link LoopSteps#take}, by plain navigation. The context has a node. */
    public static Batch take(Batch context, Direction axis, NodeTest test, int limit, @Nullable ColumnTrees trees) {
        int most = (limit < 0) == axis.isReverse() ? Math.abs(limit) : Integer.MAX_VALUE;
        NodePredicate passes =
                predicate(test, node(context.items().item(0)).getConfiguration().getNamePool());
        int number = number(axis);
        return collect(context, trees, axis.isReverse(), (node, reached) -> {
            SequenceIterator nodes = node.iterateAxis(number, passes);
            Item next = null;
            for (int taken = 0; taken < most && (next = nodes.next()) != null; taken++) {
                reached.add((NodeInfo) next);
            }
        });
    }

    /** What a pattern reaches from stored nodes, by the path index. Blocks that hold none of its paths are not read. */
    public static Batch scan(Batch context, PathPattern pattern, PathDictionary dictionary) {
        Map<Integer, PathSet> reach = new HashMap<>();
        Function<StoredNode, Spans.Span> below = node -> new Spans.Span(
                node.tree(),
                reach.computeIfAbsent(
                        node.tree().path(node.position()),
                        path -> pattern.resolve(dictionary, PathSet.of(dictionary, path))),
                node.position(),
                node.tree().subtreeEnd(node.position()));
        if (context.size() == 1 && context.count(0) == 1) {
            return Batch.constant(1, Spans.of(List.of(below.apply((StoredNode)
                    context.items().item(context.from(0))))));
        }
        return collect(
                context,
                null,
                false,
                (node, reached) -> below.apply((StoredNode) node).addTo(reached));
    }

    /** Each iteration's nodes, once each and in document order. */
    public static Batch inOrder(Batch batch, @Nullable ColumnTrees trees) {
        return collect(batch, trees, false, (node, reached) -> reached.add(node));
    }

    public static NodeInfo node(Item item) {
        if (item instanceof NodeInfo node) {
            return node;
        }
        throw new Declined("a step starts from what is no node");
    }

    private static Batch collect(
            Batch context, @Nullable ColumnTrees trees, boolean reverse, BiConsumer<NodeInfo, List<NodeInfo>> step) {
        List<NodeInfo> all = new ArrayList<>();
        int[] offsets = new int[context.size() + 1];
        for (int i = 0; i < context.size(); i++) {
            List<NodeInfo> reached = new ArrayList<>();
            for (int at = context.from(i); at < context.to(i); at++) {
                Guard.check();
                step.accept(node(context.items().item(at)), reached);
                Declined.unlessWithin(all.size() + reached.size(), Items.MAX_SIZE);
            }
            if (reverse || context.count(i) > 1) {
                reached.sort(GlobalOrderComparer.getInstance());
            }
            for (int at = 0; at < reached.size(); at++) {
                if (at == 0 || !reached.get(at).equals(reached.get(at - 1))) {
                    all.add(reached.get(at));
                }
            }
            offsets[i + 1] = all.size();
        }
        return Batch.dense(Vectors.of(all, trees), offsets);
    }

    private static NodePredicate predicate(NodeTest test, NamePool names) {
        if (test.kind() == null) {
            return AnyNodeTest.getInstance();
        }
        int kind = StoredNode.kindOf(test.kind());
        if (test.uri() == null) {
            return test.local() == null
                    ? NodeKindTest.makeNodeKindTest(kind)
                    : new LocalNameTest(names, kind, test.local());
        }
        NamespaceUri uri = Subtrees.uri(test.uri());
        return test.local() == null
                ? new NamespaceTest(names, kind, uri)
                : new NameTest(kind, uri, test.local(), names);
    }

    private static int number(Direction axis) {
        try {
            return AxisInfo.getAxisNumber(axis.toString());
        } catch (XPathException e) {
            throw new IllegalArgumentException("Saxon has no axis " + axis, e);
        }
    }
}
