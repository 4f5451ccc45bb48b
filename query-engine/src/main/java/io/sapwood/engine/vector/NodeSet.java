package io.sapwood.engine.vector;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.store.column.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.LongPredicate;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/**
 * Stored nodes, once each and in document order, kept as a {@link Selection} for each path. Steps, filters and counts work
 * path by path, so the paths are merged into that order only if a node's place in it is asked for.
 */
public final class NodeSet implements Vector {
    private final ColumnTrees trees;

    /** Rising. No selection is empty. */
    private final int[] paths;

    private final Selection[] selections;
    private final int size;
    private volatile @Nullable Nodes ordered;

    private NodeSet(ColumnTrees trees, int[] paths, Selection[] selections) {
        this.trees = trees;
        this.paths = paths;
        this.selections = selections;
        long total = 0;
        for (Selection selection : selections) {
            total += selection.size();
        }
        size = Declined.unlessWithin(total, Integer.MAX_VALUE);
    }

    /** For one thread. */
    public static final class Builder {
        private final ColumnTrees trees;
        private final IntArrayList paths = new IntArrayList();
        private final List<Selection> selections = new ArrayList<>();

        public Builder(ColumnTrees trees) {
            this.trees = trees;
        }

        /** A path may come again. Rising paths are the cheapest. */
        public Builder add(int path, Selection selection) {
            if (!selection.isEmpty()) {
                int found = Arrays.binarySearch(paths.buffer, 0, paths.size(), path);
                if (found >= 0) {
                    selections.set(found, selections.get(found).union(selection));
                } else {
                    paths.insert(-found - 1, path);
                    selections.add(-found - 1, selection);
                }
            }
            return this;
        }

        public NodeSet build() {
            return new NodeSet(trees, paths.toArray(), selections.toArray(new Selection[0]));
        }
    }

    /** Gives the nodes of a path that are to be kept. */
    public interface Sieve {
        Selection apply(int path, Selection selection);
    }

    public static NodeSet of(ColumnTrees trees, int path, Selection selection) {
        return new Builder(trees).add(path, selection).build();
    }

    /** A whole column. */
    public static NodeSet of(ColumnTrees trees, int path) {
        return of(trees, path, Selection.range(0, trees.columns().column(path).size()));
    }

    public ColumnTrees trees() {
        return trees;
    }

    public int pathCount() {
        return paths.length;
    }

    public int pathAt(int at) {
        return paths[at];
    }

    public Selection selectionAt(int at) {
        return selections[at];
    }

    public Selection on(int path) {
        int found = Arrays.binarySearch(paths, path);
        return found < 0 ? Selection.NONE : selections[found];
    }

    public BitSet paths() {
        BitSet set = new BitSet();
        for (int path : paths) {
            set.set(path);
        }
        return set;
    }

    public NodeSet keep(Sieve sieve) {
        Builder kept = new Builder(trees);
        for (int at = 0; at < paths.length; at++) {
            kept.add(paths[at], sieve.apply(paths[at], selections[at]));
        }
        return kept.build();
    }

    public NodeSet union(NodeSet other) {
        Builder both = new Builder(trees);
        for (NodeSet set : List.of(this, other)) {
            for (int at = 0; at < set.paths.length; at++) {
                both.add(set.paths[at], set.selections[at]);
            }
        }
        return both.build();
    }

    public NodeSet intersect(NodeSet other) {
        return keep((path, selection) -> selection.intersect(other.on(path)));
    }

    public NodeSet except(NodeSet other) {
        return keep((path, selection) -> selection.except(other.on(path)));
    }

    /** The nodes in no useful order: a set for each path whose size is not small, and all the others together. */
    public List<Vector> parts(LongPredicate isSmall) {
        List<Vector> parts = new ArrayList<>();
        List<Vector> small = new ArrayList<>();
        for (int at = 0; at < paths.length; at++) {
            (isSmall.test(selections[at].size()) ? small : parts).add(of(trees, paths[at], selections[at]));
        }
        if (!small.isEmpty()) {
            parts.add(Vectors.concat(small));
        }
        return parts;
    }

    /** A set that starts with the same so many nodes; or, for a negative number, that ends with them. */
    public NodeSet limited(int limit) {
        return keep((path, selection) -> limit >= 0
                ? selection.slice(0, Math.min(limit, selection.size()))
                : selection.slice(Math.max(0, selection.size() + limit), selection.size()));
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public Nodes gather(int[] chosen) {
        return paths.length == 1 ? new Nodes(trees, paths[0], selections[0].gather(chosen)) : plain().gather(chosen);
    }

    @Override
    public Item item(int at) {
        return paths.length == 1 ? trees.node(paths[0], selections[0].get(at)) : plain().item(at);
    }

    @Override
    public Nodes plain() {
        Nodes known = ordered;
        if (known == null) {
            known = paths.length == 1 ? new Nodes(trees, paths[0], selections[0].toArray()) : merge();
            ordered = known;
        }
        return known;
    }

    /** Takes from the path whose next node comes first, for as long as no other's does. */
    private Nodes merge() {
        int[] pathOf = new int[Declined.unlessWithin(size, Declined.MAX_ITEMS)];
        int[] indexes = new int[size];
        PriorityQueue<Head> heads = new PriorityQueue<>(Math.max(1, paths.length));
        for (int at = 0; at < paths.length; at++) {
            heads.add(new Head(paths[at], trees.columns().column(paths[at]), selections[at]));
        }
        for (int at = 0; at < size; ) {
            Guard.check();
            Head head = heads.remove();
            int end = head.endBefore(heads.isEmpty() ? Long.MAX_VALUE : heads.element().place);
            for (; head.taken < end; at++) {
                pathOf[at] = head.path;
                indexes[at] = head.selection.get(head.taken++);
            }
            if (end < head.selection.size()) {
                head.place = head.column.place(head.selection.get(end));
                heads.add(head);
            }
        }
        return new Nodes(trees, pathOf, indexes);
    }

    private static final class Head implements Comparable<Head> {
        private static final int SHORT_RUN = 4;

        final int path;
        final Column column;
        final Selection selection;
        int taken;
        long place;

        Head(int path, Column column, Selection selection) {
            this.path = path;
            this.column = column;
            this.selection = selection;
            place = column.place(selection.get(0));
        }

        int endBefore(long limit) {
            for (int end = taken + 1; end <= taken + SHORT_RUN; end++) {
                if (end == selection.size() || column.place(selection.get(end)) > limit) {
                    return end;
                }
            }
            return selection.rank(column.firstFrom(limit));
        }

        @Override
        public int compareTo(Head other) {
            return Long.compare(place, other.place);
        }
    }
}
