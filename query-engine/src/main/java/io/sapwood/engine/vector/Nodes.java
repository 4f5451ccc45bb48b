package io.sapwood.engine.vector;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.store.column.Columns;
import io.sapwood.store.column.NodeCursor;
import io.sapwood.store.path.PathDictionary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** Stored nodes in any order, each as its path and its index in that path's column. */
public final class Nodes implements Vector {
    /**
     * The nodes that lie on one path.
     *
     * @param members where they are in the vector, or null if they are all of it
     */
    @SuppressWarnings("ArrayRecordComponent") // It is only ever taken apart.
    public record Group(int path, int[] indexes, int @Nullable [] members) {
        public int member(int at) {
            return members == null ? at : members[at];
        }

        /** Puts a value for each of these nodes into an array for the whole vector. */
        public void scatter(int[] own, int[] all) {
            if (members == null) {
                System.arraycopy(own, 0, all, 0, own.length);
                return;
            }
            for (int i = 0; i < own.length; i++) {
                all[members[i]] = own[i];
            }
        }
    }

    private final ColumnTrees trees;

    /** One path for all, or one for each. */
    private final int[] paths;

    private final int[] indexes;

    public Nodes(ColumnTrees trees, int path, int[] indexes) {
        this(trees, new int[] {path}, indexes);
    }

    public Nodes(ColumnTrees trees, int[] paths, int[] indexes) {
        this.trees = trees;
        this.indexes = indexes;
        int same = 1;
        while (same < paths.length && paths[same] == paths[0]) {
            same++;
        }
        this.paths = same < paths.length ? paths : new int[] {paths.length == 0 ? PathDictionary.ROOT : paths[0]};
    }

    /** The nodes at these places. */
    public static Nodes at(ColumnTrees trees, long[] places) {
        int[] paths = new int[places.length];
        int[] indexes = new int[places.length];
        NodeCursor cursor = new NodeCursor(trees.columns());
        for (int i = 0; i < places.length; i++) {
            cursor.moveTo(places[i]);
            paths[i] = cursor.path();
            indexes[i] = cursor.index();
        }
        return new Nodes(trees, paths, indexes);
    }

    /** Each index plus one, which makes of a node the end of a range. */
    public static int[] successors(int[] indexes) {
        int[] next = new int[indexes.length];
        for (int i = 0; i < next.length; i++) {
            next[i] = indexes[i] + 1;
        }
        return next;
    }

    public ColumnTrees trees() {
        return trees;
    }

    public boolean isOnePath() {
        return paths.length == 1;
    }

    public int path(int at) {
        return paths[isOnePath() ? 0 : at];
    }

    public int index(int at) {
        return indexes[at];
    }

    public List<Group> byPath() {
        if (isOnePath()) {
            return indexes.length == 0 ? List.of() : List.of(new Group(paths[0], indexes, null));
        }
        IntArrayList distinct = new IntArrayList();
        int[] groupOf = Indexes.renumber(paths, distinct);
        int[] starts = Indexes.starts(groupOf, distinct.size());
        int[] order = Indexes.byGroup(groupOf, starts);
        List<Group> groups = new ArrayList<>();
        for (int group = 0; group < distinct.size(); group++) {
            int[] members = Arrays.copyOfRange(order, starts[group], starts[group + 1]);
            groups.add(new Group(distinct.get(group), Indexes.gather(indexes, members), members));
        }
        return groups;
    }

    /** The nodes' places in the collection. */
    public long[] places() {
        long[] places = new long[size()];
        for (Group group : byPath()) {
            long[] own = trees.columns().column(group.path()).places(group.indexes());
            if (group.members() == null) {
                return own;
            }
            for (int i = 0; i < own.length; i++) {
                places[group.member(i)] = own[i];
            }
        }
        return places;
    }

    /** The index of each node's document. */
    public int[] documents() {
        Columns columns = trees.columns();
        long[] places = places();
        int[] documents = new int[places.length];
        Arrays.setAll(documents, i -> columns.documentAt(places[i]));
        return documents;
    }

    /** Numbers that compare as the nodes do in document order. */
    public long[] ranks() {
        if (!isOnePath()) {
            return places();
        }
        long[] ranks = new long[size()];
        for (int i = 0; i < ranks.length; i++) {
            ranks[i] = indexes[i];
        }
        return ranks;
    }

    public NodeSet toSet() {
        NodeSet.Builder set = new NodeSet.Builder(trees);
        byPath().forEach(group -> set.add(group.path(), Selection.ofUnsorted(group.indexes())));
        return set.build();
    }

    static Nodes concat(List<Nodes> parts, int size) {
        Nodes first = parts.get(0);
        boolean onePath = parts.stream().allMatch(part -> part.isOnePath() && part.path(0) == first.path(0));
        int[] paths = onePath ? first.paths : new int[size];
        int[] indexes = new int[size];
        int at = 0;
        for (Nodes part : parts) {
            System.arraycopy(part.indexes, 0, indexes, at, part.size());
            for (int i = 0; !onePath && i < part.size(); i++) {
                paths[at + i] = part.path(i);
            }
            at += part.size();
        }
        return new Nodes(first.trees, paths, indexes);
    }

    @Override
    public int size() {
        return indexes.length;
    }

    @Override
    public Nodes gather(int[] chosen) {
        return new Nodes(trees, isOnePath() ? paths : Indexes.gather(paths, chosen), Indexes.gather(indexes, chosen));
    }

    @Override
    public Item item(int at) {
        return trees.node(path(at), indexes[at]);
    }
}
