package io.sapwood.engine.navigate;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathDictionary;

/** For each of some nodes on one path, the range of the nodes on another path that stand in one relation to it. */
@SuppressWarnings("ArrayRecordComponent") // It is only ever taken apart.
public record Ranges(int[] from, int[] to) {
    /** The target is the path itself, or lies below or above it. */
    public static Ranges vertical(Columns columns, int path, int[] nodes, int target) {
        PathDictionary paths = columns.paths();
        int[] reached = nodes;
        for (int at = path; paths.depth(at) > paths.depth(target); at = paths.parent(at)) {
            reached = columns.column(at).parents(reached);
        }
        Ranges ranges = new Ranges(reached.clone(), Nodes.successors(reached));
        IntArrayList down = new IntArrayList();
        for (int at = target; paths.depth(at) > paths.depth(path); at = paths.parent(at)) {
            down.add(at);
        }
        while (!down.isEmpty()) {
            columns.column(down.removeLast()).narrow(ranges.from, ranges.to);
        }
        return ranges;
    }

    static Ranges siblings(Columns columns, int path, int[] nodes, int target, boolean following) {
        Guard.check();
        Column own = columns.column(path);
        Ranges ranges = vertical(columns, columns.paths().parent(path), own.parents(nodes), target);
        long[] places = target == path ? null : own.places(nodes);
        Column column = columns.column(target);
        for (int i = 0; i < nodes.length; i++) {
            if (ranges.from[i] < ranges.to[i]) {
                (following ? ranges.from : ranges.to)[i] =
                        places == null ? nodes[i] + (following ? 1 : 0) : column.firstFrom(places[i]);
            }
        }
        return ranges;
    }

    /** Cuts each range to its first so many nodes; or, for a negative number, to its last. */
    void limit(int limit) {
        for (int i = 0; limit != Integer.MAX_VALUE && i < from.length; i++) {
            if (to[i] - from[i] > Math.abs(limit)) {
                (limit >= 0 ? to : from)[i] = (limit >= 0 ? from : to)[i] + limit;
            }
        }
    }
}
