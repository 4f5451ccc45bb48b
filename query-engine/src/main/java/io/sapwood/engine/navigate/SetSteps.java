package io.sapwood.engine.navigate;

import com.carrotsearch.hppc.IntObjectHashMap;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Selection;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathDictionary;
import java.util.BitSet;

/**
 * A step from a whole set of nodes. It is taken once for each path, and a path's nodes are taken together: a range of
 * parents has a range of children, so all nodes of a path cost no more than one.
 */
public final class SetSteps {
    private SetSteps() {}

    /** Not along the axes {@code following} and {@code preceding}. */
    public static NodeSet take(NodeSet context, Direction axis, NodeTest test) {
        PathTest paths = new PathTest(context.trees().paths(), axis, test);
        if (axis.isSideways()) {
            return siblings(context, axis == Direction.FOLLOWING_SIBLING, paths);
        }
        BitSet targets = paths.from(context.trees().columns(), context.paths());
        return axis.isUpward() ? up(context, targets, axis) : down(context, targets, axis);
    }

    /** All nodes of the paths that a step up or down reaches from the paths of the context. */
    public static NodeSet columns(NodeSet context, Direction axis, NodeTest test) {
        Columns columns = context.trees().columns();
        NodeSet.Builder reached = new NodeSet.Builder(context.trees());
        BitSet paths = new PathTest(columns.paths(), axis, test).from(columns, context.paths());
        for (int path = paths.nextSetBit(0); path >= 0; path = paths.nextSetBit(path + 1)) {
            reached.add(path, Selection.range(0, columns.column(path).size()));
        }
        return reached.build();
    }

    /** The nodes of the context from which a step up or down reaches one of the others. */
    public static NodeSet reaching(NodeSet context, Direction axis, NodeSet reached) {
        return context.intersect(
                axis.isUpward() ? down(reached, context.paths(), axis) : up(reached, context.paths(), axis));
    }

    /** The nodes on the target paths that lie as far below a node of the context as the axis goes. */
    private static NodeSet down(NodeSet context, BitSet targets, Direction axis) {
        Columns columns = context.trees().columns();
        PathDictionary paths = columns.paths();
        BitSet visited = (BitSet) targets.clone();
        // A parent's number is lower than its children's, so this loop goes up the paths and the next goes down.
        for (int path = visited.length() - 1; axis.isDeep() && path > 0; path = visited.previousSetBit(path - 1)) {
            visited.set(paths.parent(path));
        }
        IntObjectHashMap<Selection> covered = new IntObjectHashMap<>(axis.isDeep() ? visited.cardinality() : 0);
        NodeSet.Builder reached = new NodeSet.Builder(context.trees());
        for (int path = visited.nextSetBit(0); path >= 0; path = visited.nextSetBit(path + 1)) {
            Selection below = Selection.NONE;
            if (path != PathDictionary.ROOT && axis != Direction.SELF) {
                int parent = paths.parent(path);
                below = children(columns, path, axis.isDeep() ? covered.get(parent) : context.on(parent));
            }
            Selection withSelf = axis.isDeep() || axis.includesSelf() ? below.union(context.on(path)) : below;
            if (axis.isDeep()) {
                covered.put(path, withSelf);
            }
            if (targets.get(path)) {
                reached.add(path, axis.includesSelf() ? withSelf : below);
            }
        }
        return reached.build();
    }

    /** Likewise above. */
    private static NodeSet up(NodeSet context, BitSet targets, Direction axis) {
        Columns columns = context.trees().columns();
        PathDictionary paths = columns.paths();
        IntObjectHashMap<Selection> above = new IntObjectHashMap<>();
        BitSet pending = context.paths();
        int highest = Math.max(targets.nextSetBit(0), 0);
        for (int path = pending.length() - 1;
                axis != Direction.SELF && path > highest;
                path = pending.previousSetBit(path - 1)) {
            Guard.check();
            int parent = paths.parent(path);
            if (axis.isDeep() || targets.get(parent)) {
                Selection own = axis.isDeep()
                        ? context.on(path).union(above.getOrDefault(path, Selection.NONE))
                        : context.on(path);
                above.put(parent, parents(columns.column(path), own).union(above.getOrDefault(parent, Selection.NONE)));
                pending.set(parent, axis.isDeep() || pending.get(parent));
            }
        }
        NodeSet.Builder reached = new NodeSet.Builder(context.trees());
        for (int path = targets.nextSetBit(0); path >= 0; path = targets.nextSetBit(path + 1)) {
            reached.add(
                    path,
                    above.getOrDefault(path, Selection.NONE)
                            .union(axis.includesSelf() ? context.on(path) : Selection.NONE));
        }
        return reached.build();
    }

    /** The nodes on a path whose parents are selected. */
    public static Selection children(Columns columns, int path, Selection parents) {
        if (parents.isEmpty()) {
            return Selection.NONE;
        }
        Guard.check();
        Column column = columns.column(path);
        if (parents.size() == columns.column(columns.paths().parent(path)).size()) {
            return Selection.range(0, column.size());
        } else if (column.isOneEach()) {
            return parents;
        }
        int[] from = parents.isRange()
                ? new int[] {parents.from()}
                : parents.toArray().clone();
        int[] to = parents.isRange() ? new int[] {parents.to()} : Nodes.successors(from);
        column.narrow(from, to);
        return Selection.ofRanges(from, to);
    }

    /** The parents of some nodes of a column. */
    public static Selection parents(Column column, Selection children) {
        return children.isEmpty() || column.isOneEach()
                ? children
                : Selection.ofUnsorted(column.parents(children.toArray()));
    }

    /** Of the context's nodes under one parent, the first has all following siblings, and the last all preceding ones. */
    private static NodeSet siblings(NodeSet context, boolean following, PathTest test) {
        Columns columns = context.trees().columns();
        NodeSet.Builder reached = new NodeSet.Builder(context.trees());
        for (int at = 0; at < context.pathCount(); at++) {
            int path = context.pathAt(at);
            if (!LoopSteps.hasSiblings(columns.paths(), path)) {
                continue;
            }
            int[] nodes = context.selectionAt(at).toArray();
            int[] parents = columns.column(path).parents(nodes);
            boolean[] outermost = new boolean[nodes.length];
            for (int i = 0; i < nodes.length; i++) {
                int neighbour = following ? i - 1 : i + 1;
                outermost[i] = neighbour < 0 || neighbour == nodes.length || parents[neighbour] != parents[i];
            }
            int[] starts = Indexes.gather(nodes, Indexes.where(outermost, true));
            for (int target : test.children(columns, columns.paths().parent(path))) {
                Ranges ranges = Ranges.siblings(columns, path, starts, target, following);
                reached.add(target, Selection.ofRanges(ranges.from(), ranges.to()));
            }
        }
        return reached.build();
    }
}
