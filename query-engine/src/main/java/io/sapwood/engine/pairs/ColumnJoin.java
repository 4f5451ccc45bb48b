package io.sapwood.engine.pairs;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.engine.join.Pairs;
import io.sapwood.engine.join.StructuralJoin;
import io.sapwood.engine.navigate.Ranges;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A structural join on columns, by the ranges that a plan's steps take. A node has exactly one ancestor on each path above
 * its own, so the pairs are counted from the sizes of the columns, and listed by following parents.
 */
final class ColumnJoin {
    /** With more pairs of paths, or deeper ones, as in a very recursive document, the blocks are joined instead. */
    private static final int MAX_LINKS = 4_096;

    private static final int MAX_DEPTH = 64;

    /** Pairs are put in order for so many places at a time. */
    private static final int WINDOW = 1 << 14;

    private record Link(int ancestor, int descendant) {}

    private final Columns columns;
    private final List<Link> links;

    private ColumnJoin(Columns columns, List<Link> links) {
        this.columns = columns;
        this.links = links;
    }

    /** Null if the join is better left to the blocks. */
    static @Nullable ColumnJoin of(Columns columns, StructuralJoin join) {
        if (join.relation().onlyChild() || join.descendants().greatestDepth() > MAX_DEPTH) {
            return null;
        }
        PathDictionary paths = columns.paths();
        List<Link> links = new ArrayList<>();
        for (int path = join.descendants().next(0);
                path >= 0;
                path = join.descendants().next(path + 1)) {
            int above = paths.parent(path);
            for (int levels = 1;
                    above != PathDictionary.ROOT && levels <= join.relation().distance();
                    levels++) {
                if (join.ancestors().contains(above)) {
                    links.add(new Link(above, path));
                }
                above = paths.parent(above);
            }
            if (links.size() > MAX_LINKS) {
                return null;
            }
        }
        return new ColumnJoin(columns, links);
    }

    /** Gives the sink the first pairs of one document, and returns the number of all. */
    long run(int index, Supplier<StoredDocument> opener, long limit, Pairs.Sink sink, Runnable checkpoint) {
        long start = columns.documentStart(index);
        long end = columns.documentStart(index + 1);
        long count = count(start, end);
        long wanted = Math.min(limit, count);
        StoredDocument document = wanted == 0 ? null : opener.get();
        for (long from = start; document != null && wanted > 0; from += WINDOW) {
            checkpoint.run();
            long[] pairs = pairs(from, Math.min(end, from + WINDOW));
            for (int at = 0; at < pairs.length && wanted > 0; at++, wanted--) {
                long descendant = from + pairs[at] / columns.size();
                sink.accept(
                        document,
                        columns.positionAt(index, pairs[at] % columns.size()),
                        columns.positionAt(index, descendant));
            }
        }
        return count;
    }

    /** The number of pairs whose descendants lie in a range of places. */
    long count(long from, long to) {
        long count = 0;
        for (Link link : links) {
            Column column = columns.column(link.descendant());
            count += column.firstFrom(to) - column.firstFrom(from);
        }
        return count;
    }

    /** Each as its descendant's offset in the range, times the number of places, plus its ancestor's place. In order. */
    private long[] pairs(long from, long to) {
        LongArrayList pairs = new LongArrayList();
        for (Link link : links) {
            Column column = columns.column(link.descendant());
            int[] nodes = Indexes.range(column.firstFrom(from), column.firstFrom(to));
            long[] below = column.places(nodes);
            long[] above = columns.column(link.ancestor())
                    .places(Ranges.vertical(columns, link.descendant(), nodes, link.ancestor())
                            .from());
            for (int i = 0; i < nodes.length; i++) {
                pairs.add((below[i] - from) * columns.size() + above[i]);
            }
        }
        long[] sorted = pairs.toArray();
        Arrays.sort(sorted);
        return sorted;
    }
}
