package io.sapwood.engine.navigate;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.column.NodeCursor;
import io.sapwood.store.path.PathDictionary;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A step in each iteration of a loop. From the nodes of one path to each of a few others it finds ranges of columns. Where
 * that would be many, or the axis leaves the parent, it walks the rows beside each node.
 */
public final class LoopSteps {
    /** Finding a range costs about as much as walking over this many rows. */
    private static final int ROWS_PER_RANGE = 6;

    private final ColumnTrees trees;
    private final Columns columns;
    private final Direction axis;
    private final PathTest test;
    private final int limit;

    private final IntArrayList owners = new IntArrayList();
    private final IntArrayList paths = new IntArrayList();
    private final IntArrayList indexes = new IntArrayList();
    private boolean mayBeUnordered;

    private LoopSteps(ColumnTrees trees, Direction axis, NodeTest test, int limit) {
        this.trees = trees;
        this.axis = axis;
        this.limit = limit;
        columns = trees.columns();
        this.test = new PathTest(columns.paths(), axis, test);
    }

    /**
     * What the step reaches in each iteration, once each and in document order.
     *
     * @param context dense, and of {@link Nodes}
     * @param limit only the first so many nodes of each iteration need be right; or, if it is negative, the last
     */
    public static Batch take(Batch context, Direction axis, NodeTest test, int limit) {
        Nodes nodes = (Nodes) context.items();
        LoopSteps steps = new LoopSteps(nodes.trees(), axis, test, limit);
        Batch fromEach = steps.fromEach(nodes);
        return context.hasCounts(0, 1) && !steps.mayBeUnordered
                ? fromEach.grouped(context)
                : inOrder(fromEach.grouped(context));
    }

    /** Each iteration's nodes, once each and in document order. */
    public static Batch inOrder(Batch batch) {
        Batch dense = batch.dense();
        if (dense.hasCounts(0, 1)) {
            return dense;
        }
        Nodes nodes = (Nodes) dense.items().plain();
        long[] ranks = nodes.ranks();
        int[] order = Indexes.range(0, ranks.length);
        int[] offsets = new int[dense.size() + 1];
        int count = 0;
        for (int i = 0; i < dense.size(); i++) {
            int from = dense.from(i);
            int to = dense.to(i);
            int rising = from + 1;
            while (rising < to && ranks[rising - 1] <= ranks[rising]) {
                rising++;
            }
            if (rising < to) {
                Indexes.sort(order, from, to, (left, right) -> Long.compare(ranks[left], ranks[right]));
            }
            for (int at = from; at < to; at++) {
                if (at == from || ranks[order[at]] != ranks[order[count - 1]]) {
                    order[count++] = order[at];
                }
            }
            offsets[i + 1] = count;
        }
        return Batch.dense(nodes.gather(Arrays.copyOf(order, count)), offsets);
    }

    static boolean hasSiblings(PathDictionary paths, int path) {
        return path != PathDictionary.ROOT && !paths.kind(path).inStartTag();
    }

    private Batch fromEach(Nodes nodes) {
        for (Nodes.Group group : nodes.byPath()) {
            Guard.check();
            int[] targets = targets(group.path());
            if (targets == null || isWalkCheaper(group, targets.length)) {
                walk(group);
                continue;
            }
            for (int target : targets) {
                if (targets.length == 1 && group.members() == null && isOneToOne(group.path(), target)) {
                    return Batch.singles(new Nodes(trees, target, group.indexes()));
                }
                Ranges ranges = axis.isSideways()
                        ? Ranges.siblings(
                                columns, group.path(), group.indexes(), target, axis == Direction.FOLLOWING_SIBLING)
                        : Ranges.vertical(columns, group.path(), group.indexes(), target);
                ranges.limit(limit);
                if (targets.length == 1 && group.members() == null) {
                    return Batch.ranges(NodeSet.of(trees, target), ranges.from(), ranges.to());
                }
                add(group, target, ranges);
            }
            // Paths that lie above one another are numbered from the top down, as their nodes are.
            mayBeUnordered |= targets.length > 1 && !axis.isUpward();
        }
        int[] ownerOf = owners.toArray();
        int[] starts = Indexes.starts(ownerOf, nodes.size());
        return Batch.dense(
                new Nodes(trees, paths.toArray(), indexes.toArray()).gather(Indexes.byGroup(ownerOf, starts)), starts);
    }

    private boolean isOneToOne(int path, int target) {
        return !axis.isSideways()
                && (target == path
                        || (target != PathDictionary.ROOT
                                && columns.paths().parent(target) == path
                                && columns.column(target).isOneEach()));
    }

    /** Null if there are no ranges along the axis. */
    private int @Nullable [] targets(int path) {
        if (axis == Direction.FOLLOWING || axis == Direction.PRECEDING) {
            return null;
        } else if (axis.isSideways()) {
            return hasSiblings(columns.paths(), path)
                    ? test.children(columns, columns.paths().parent(path))
                    : Indexes.NONE;
        } else if (axis == Direction.CHILD || axis == Direction.ATTRIBUTE) {
            return test.children(columns, path);
        }
        BitSet context = new BitSet();
        context.set(path);
        return test.from(columns, context).stream().toArray();
    }

    private boolean isWalkCheaper(Nodes.Group group, int targets) {
        if (targets <= 2 || axis.isUpward()) {
            return false;
        } else if (axis == Direction.ATTRIBUTE) {
            return true;
        } else if (axis.isSideways()) {
            return limit != Integer.MAX_VALUE && (limit < 0) == axis.isReverse();
        }
        // A subtree ends before the next node of its path begins. Three samples stand for the group.
        Column column = columns.column(group.path());
        long least = Long.MAX_VALUE;
        for (int sample = 0; sample < 3; sample++) {
            int index = group.indexes()[sample * (group.indexes().length - 1) / 2];
            least = Math.min(
                    least,
                    (index + 1 < column.size() ? column.place(index + 1) : columns.size()) - column.place(index));
        }
        return least < (long) ROWS_PER_RANGE * targets * (axis.isDeep() ? 3 : 1);
    }

    private void add(Nodes.Group group, int target, Ranges ranges) {
        for (int i = 0; i < group.indexes().length; i++) {
            Declined.unlessWithin((long) indexes.size() + ranges.to()[i] - ranges.from()[i], Declined.MAX_ITEMS);
            for (int index = ranges.from()[i]; index < ranges.to()[i]; index++) {
                owners.add(group.member(i));
                paths.add(target);
                indexes.add(index);
            }
        }
    }

    private void walk(Nodes.Group group) {
        NodeCursor cursor = new NodeCursor(columns);
        long[] places = columns.column(group.path()).places(group.indexes());
        int most = (limit < 0) == axis.isReverse() ? Math.abs(limit) : Integer.MAX_VALUE;
        for (int i = 0; i < places.length; i++) {
            Guard.check();
            cursor.moveTo(places[i]);
            int first = indexes.size();
            int end = (int) Math.min((long) first + most, Declined.MAX_ITEMS + 1L);
            if (axis.isReverse()) {
                walkBack(cursor, end);
                reverse(paths, first);
                reverse(indexes, first);
            } else {
                walkOn(cursor, end);
            }
            while (owners.size() < Declined.unlessWithin(indexes.size(), Declined.MAX_ITEMS)) {
                owners.add(group.member(i));
            }
        }
    }

    /** Takes nodes until the axis ends, or there are {@code end} in all. */
    private void walkOn(NodeCursor cursor, int end) {
        int depth = cursor.depth();
        if (axis.includesSelf() && test.passes(cursor.path())) {
            take(cursor);
        }
        int floor = axis == Direction.FOLLOWING ? -1 : axis == Direction.FOLLOWING_SIBLING ? depth - 1 : depth;
        boolean inside = axis.isSideways();
        while (indexes.size() < end
                && cursor.nextBelow(floor)
                && (axis != Direction.ATTRIBUTE || cursor.kind().inStartTag())) {
            inside &= cursor.depth() > depth;
            if (!inside
                    && (cursor.depth() == floor + 1 || axis.isDeep() || axis == Direction.FOLLOWING)
                    && test.reaches(cursor.path())) {
                take(cursor);
            }
        }
    }

    /** A row is an ancestor if it is shallower than every row after it, up to the start. */
    private void walkBack(NodeCursor cursor, int end) {
        int least = cursor.depth();
        while (indexes.size() < end && cursor.depth() >= 0) {
            cursor.previous();
            if (cursor.depth() < least) {
                least = cursor.depth();
                if (axis == Direction.PRECEDING_SIBLING) {
                    return;
                }
            } else if ((axis == Direction.PRECEDING || cursor.depth() == least) && test.reaches(cursor.path())) {
                take(cursor);
            }
        }
    }

    private void take(NodeCursor cursor) {
        paths.add(cursor.path());
        indexes.add(cursor.index());
    }

    private static void reverse(IntArrayList values, int from) {
        for (int left = from, right = values.size() - 1; left < right; left++, right--) {
            values.set(left, values.set(right, values.get(left)));
        }
    }
}
