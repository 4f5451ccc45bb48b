package io.sapwood.engine.execute;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.compute.DistinctKeys;
import io.sapwood.engine.compute.Domain;
import io.sapwood.engine.navigate.ItemSteps;
import io.sapwood.engine.navigate.LoopSteps;
import io.sapwood.engine.navigate.SetSteps;
import io.sapwood.engine.navigate.Spans;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.ByDocument;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.SetOperator;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.tree.Window;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Selection;
import io.sapwood.engine.vector.Vector;
import io.sapwood.engine.vector.Vectors;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/** The operators that give nodes by where they are: documents, steps, roots, document order and set operations. */
final class Paths {
    /** A document as a vector that is the same object each time, so that what depends on it alone is remembered. */
    private record RootVector(Object document, Vector vector) {}

    private final Execution execution;
    private final Executor executor;
    private volatile @Nullable RootVector lastRoot;

    Paths(Execution execution, Executor executor) {
        this.execution = execution;
        this.executor = executor;
    }

    Vector documents(Documents documents) {
        Forest forest = execution.forest;
        ColumnTrees trees = execution.trees;
        if (documents.all()) {
            return trees != null
                    ? NodeSet.of(trees, PathDictionary.ROOT)
                    : Spans.everywhere(forest, PathPattern.EMPTY.resolve(forest.paths()));
        }
        String name = documents.name() != null ? documents.name() : requireNonNull(forest.contextName());
        int index = trees == null ? -1 : trees.columns().document(name);
        StoredTree tree = trees == null ? forest.find(name) : null;
        if (trees != null && index >= 0) {
            return NodeSet.of(trees, PathDictionary.ROOT, Selection.range(index, index + 1));
        } else if (tree != null) {
            return new Items(List.of(tree.getRootNode()));
        }
        throw new Declined("a document is missing");
    }

    Batch step(Step step, Scope scope, int limit) {
        if (execution.trees == null && step.axis().downward() != null) {
            return onBlocks(step, scope, limit);
        }
        return step(executor.evaluate(step.input(), scope), step, limit);
    }

    private Batch step(Batch input, Step step, int limit) {
        Batch context = input.dense();
        Direction axis = step.axis();
        if (context.items().size() == 0) {
            return context;
        } else if (!Vectors.isNodes(context.items())) {
            return ItemSteps.take(context, axis, step.test(), limit, execution.trees);
        }
        boolean walks = axis == Direction.FOLLOWING
                || axis == Direction.PRECEDING
                || (axis.isSideways() && limit != Executor.ALL && context.isSingles());
        return context.size() == 1 && !walks
                ? Batch.constant(1, SetSteps.take(asSet(context.items()), axis, step.test()))
                : LoopSteps.take(context.with(context.items().plain()), axis, step.test(), limit);
    }

    /** All downward steps in a row are one scan of the path index. */
    private Batch onBlocks(Step step, Scope scope, int limit) {
        Forest forest = execution.forest;
        Plan start = Plans.startOfPattern(step);
        PathPattern pattern = Plans.pattern(step);
        List<Window> windows = forest.windows();
        if (start instanceof Documents documents && (windows != null || documents.all())) {
            PathSet paths = pattern.resolve(forest.paths());
            return Batch.constant(
                    scope.size,
                    windows == null
                            ? Spans.everywhere(forest, paths)
                            : Spans.of(windows.stream()
                                    .map(window -> {
                                        StoredTree tree = requireNonNull(forest.find(window.document()));
                                        return new Spans.Span(
                                                tree, paths, window.position(), tree.subtreeEnd(window.position()));
                                    })
                                    .toList()));
        }
        Batch context = executor.evaluate(start, scope).dense();
        boolean stored = true;
        for (int i = 0; stored && i < context.items().size(); i++) {
            stored = context.items().item(i) instanceof StoredNode;
        }
        return stored ? ItemSteps.scan(context, pattern, forest.paths()) : navigate(context, step, start, limit);
    }

    private Batch navigate(Batch context, Step step, Plan start, int limit) {
        return step(
                step.input().equals(start) ? context : navigate(context, (Step) step.input(), start, Executor.ALL),
                step,
                limit);
    }

    private static NodeSet asSet(Vector nodes) {
        return nodes instanceof NodeSet set ? set : ((Nodes) nodes).toSet();
    }

    Batch inOrder(Batch input) {
        Batch dense = input.dense();
        if (!Vectors.isNodes(dense.items())) {
            return ItemSteps.inOrder(dense, execution.trees);
        }
        return dense.size() == 1 ? Batch.constant(1, asSet(dense.items())) : LoopSteps.inOrder(dense);
    }

    Batch combine(SetOperator operator, Batch leftInput, Batch rightInput) {
        Batch left = leftInput.tight();
        Batch right = rightInput.tight();
        if (left.size() == 1 && Vectors.isNodes(left.items()) && Vectors.isNodes(right.items())) {
            NodeSet one = asSet(left.items());
            NodeSet other = asSet(right.items());
            return Batch.constant(
                    1,
                    switch (operator) {
                        case UNION -> one.union(other);
                        case INTERSECT -> one.intersect(other);
                        case EXCEPT -> one.except(other);
                    });
        } else if (operator == SetOperator.UNION) {
            return inOrder(Sequences.concat(List.of(left, right)));
        }
        Batch ordered = inOrder(left).dense();
        Batch others = right.with(new Longs(identities(right.items(), ordered.items())));
        long[] own = identities(ordered.items(), right.items());
        int[] owners = ordered.owners();
        boolean[] shared =
                execution.comparisons.any(Comparison.EQ, true, Batch.singles(new Longs(own)), others.pick(owners));
        int[] kept = Indexes.where(shared, operator == SetOperator.INTERSECT);
        return Batch.owned(left.size(), ordered.items().gather(kept), Indexes.gather(owners, kept));
    }

    /** Numbers that are equal for the same node, in this vector and in the other. */
    private long[] identities(Vector nodes, Vector other) {
        if (Vectors.isNodes(nodes) && (Vectors.isNodes(other) || other.size() == 0)) {
            return ((Nodes) nodes.plain()).places();
        }
        Map<NodeInfo, Integer> known = execution.remember(NodeInfo.class, List.of(), HashMap::new);
        long[] numbers = new long[nodes.size()];
        synchronized (known) {
            Arrays.setAll(numbers, i -> known.computeIfAbsent(ItemSteps.node(nodes.item(i)), unused -> known.size()));
            Declined.unlessWithin(known.size(), Items.MAX_SIZE);
        }
        return numbers;
    }

    Batch root(Batch input) {
        Batch dense = input.dense();
        if (Vectors.isNodes(dense.items())) {
            Nodes nodes = (Nodes) dense.items().plain();
            return dense.with(new Nodes(nodes.trees(), PathDictionary.ROOT, nodes.documents()));
        }
        List<NodeInfo> roots = new ArrayList<>();
        for (int i = 0; i < dense.items().size(); i++) {
            roots.add(ItemSteps.node(dense.items().item(i)).getRoot());
            if (roots.get(i).getNodeKind() != Type.DOCUMENT) {
                throw new Declined("a tree has no document node");
            }
        }
        return dense.with(Vectors.of(roots, execution.trees));
    }

    /** The body runs once for each document, on all runs of nodes that lie in it. */
    Batch byDocument(ByDocument plan, Scope scope) {
        Batch input = executor.evaluate(plan.input(), scope).dense();
        Vector items = input.items();
        if (items.size() == 0) {
            return input;
        } else if (execution.trees != null
                && Vectors.isNodes(items)
                && execution.trees.columns().column(PathDictionary.ROOT).size() == 1) {
            Vector root = rootVector(0, () -> documents(new Documents(true, null)));
            return executor.evaluate(
                    plan.body(), scope.bind(plan.part(), input).bind(plan.root(), Batch.constant(scope.size, root)));
        }
        Vector roots = root(Batch.singles(items)).items();
        long[] documents = identities(roots, roots);
        int[] owners = input.owners();
        IntArrayList starts = new IntArrayList();
        for (int at = 0; at < owners.length; at++) {
            if (at == 0 || owners[at] != owners[at - 1] || documents[at] != documents[at - 1]) {
                starts.add(at);
            }
        }
        int[] firsts = starts.toArray();
        starts.add(owners.length);
        Batch runs = Batch.dense(items, starts.toArray());
        int[] runOwners = Indexes.gather(owners, firsts);
        DistinctKeys keys = new DistinctKeys(Domain.LONG);
        int[] documentOf = keys.add(new Longs(documents).gather(firsts));
        int[] offsets = Indexes.starts(documentOf, keys.size());
        int[] order = Indexes.byGroup(documentOf, offsets);
        List<int[]> members = new ArrayList<>();
        List<Batch> results = new ArrayList<>();
        for (int document = 0; document < keys.size(); document++) {
            int[] own = Arrays.copyOfRange(order, offsets[document], offsets[document + 1]);
            int first = firsts[own[0]];
            Vector root = rootVector(
                    roots instanceof Nodes ? documents[first] : roots.item(first),
                    () -> roots.gather(new int[] {first}));
            Scope inner = scope.select(Indexes.gather(runOwners, own))
                    .bind(plan.part(), runs.pick(own).dense());
            members.add(own);
            results.add(executor.evaluate(plan.body(), inner.bind(plan.root(), Batch.constant(own.length, root))));
        }
        return Batch.scatter(firsts.length, members, results).grouped(Indexes.starts(runOwners, scope.size));
    }

    private Vector rootVector(Object document, Supplier<Vector> make) {
        RootVector known = lastRoot;
        if (known == null || !known.document().equals(document)) {
            known = new RootVector(document, make.get());
            lastRoot = known;
        }
        return known.vector();
    }
}
