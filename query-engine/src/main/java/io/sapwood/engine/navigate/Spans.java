package io.sapwood.engine.navigate;

import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.Vector;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of some subtrees that lie on some paths, in blocks. They are counted from the blocks' summaries, and one node
 * is found by its number without reading the blocks before it. No document is opened until that is needed.
 */
public final class Spans implements Vector {
    /** Asking for fewer nodes than this reads only their blocks. */
    private static final int FEW = 4;

    /** The nodes from {@code from} up to {@code to} that lie on the paths. */
    public record Span(StoredTree tree, PathSet paths, long from, long to) {
        Cursor cursor() {
            return Cursor.scan(tree.document(), paths, from, to);
        }

        void addTo(List<? super StoredNode> nodes) {
            Cursor cursor = cursor();
            for (long position = cursor.next(); position != Cursor.END; position = cursor.next()) {
                nodes.add(tree.node(position));
                Declined.unlessWithin(nodes.size(), Items.MAX_SIZE);
            }
        }

        /** Bisects the blocks by the number of nodes before them. */
        StoredNode node(long skipped) {
            Span rest = this;
            long left = skipped;
            for (int high = Position.ordinal(to); high > Math.max(Position.ordinal(rest.from), 0) + 1; ) {
                long middle = Position.of((Math.max(Position.ordinal(rest.from), 0) + high + 1) >>> 1, 0);
                long before = new Span(tree, paths, rest.from, middle).cursor().cost();
                if (before > left) {
                    high = Position.ordinal(middle);
                } else {
                    left -= before;
                    rest = new Span(tree, paths, middle, to);
                }
            }
            Cursor cursor = rest.cursor();
            for (; left > 0; left--) {
                cursor.next();
            }
            return tree.node(cursor.next());
        }
    }

    private final Supplier<List<Span>> opener;
    private final @Nullable PathSet everywhere;
    private @Nullable List<Span> spans;
    private long @Nullable [] counts;
    private int size;
    private @Nullable Vector nodes;

    private Spans(Supplier<List<Span>> opener, @Nullable PathSet everywhere) {
        this.opener = opener;
        this.everywhere = everywhere;
    }

    /** They are in document order, and apart. */
    public static Spans of(List<Span> spans) {
        return new Spans(() -> spans, null);
    }

    /** The nodes of all documents. Those whose signatures rule the paths out are not opened. */
    public static Spans everywhere(Forest forest, PathSet paths) {
        return new Spans(
                () -> {
                    List<Span> spans = new ArrayList<>();
                    for (Iterator<DocumentEntry> entries = forest.entries(); !paths.isEmpty() && entries.hasNext(); ) {
                        DocumentEntry entry = entries.next();
                        if (entry.mayHold(paths)) {
                            StoredTree tree = forest.open(entry);
                            spans.add(new Span(
                                    tree, paths, Position.ROOT, tree.document().end()));
                            Declined.unlessWithin(spans.size(), Items.MAX_SIZE / 16);
                        }
                    }
                    return spans;
                },
                paths);
    }

    /** How many nodes of all documents lie on the paths. */
    public static long count(Forest forest, PathSet paths) {
        long count = 0;
        for (Iterator<DocumentEntry> entries = forest.entries(); entries.hasNext(); ) {
            DocumentEntry entry = entries.next();
            count += entry.mayHold(paths)
                    ? Cursor.scan(forest.open(entry).document(), paths).cost()
                    : 0;
        }
        return count;
    }

    /** The paths, if the nodes are all that the collection has on them. */
    @Nullable
    PathSet everywhere() {
        return everywhere;
    }

    synchronized List<Span> spans() {
        if (spans == null) {
            spans = opener.get();
        }
        return spans;
    }

    @Override
    public synchronized int size() {
        counts();
        return size;
    }

    private synchronized long[] counts() {
        if (counts == null) {
            counts = spans().stream().mapToLong(span -> span.cursor().cost()).toArray();
            size = Declined.unlessWithin(Arrays.stream(counts).sum(), Integer.MAX_VALUE);
        }
        return counts;
    }

    @Override
    public synchronized Vector gather(int[] indexes) {
        if (nodes != null || indexes.length > FEW) {
            return plain().gather(indexes);
        }
        List<StoredNode> found = new ArrayList<>();
        for (int index : indexes) {
            int span = 0;
            long left = index;
            for (; left >= counts()[span]; span++) {
                left -= counts()[span];
            }
            found.add(spans().get(span).node(left));
        }
        return new Items(found);
    }

    @Override
    public Item item(int index) {
        return plain().item(index);
    }

    @Override
    public synchronized Vector plain() {
        if (nodes == null) {
            List<StoredNode> all = new ArrayList<>(Declined.unlessWithin(size(), Items.MAX_SIZE));
            spans().forEach(span -> span.addTo(all));
            nodes = new Items(all);
        }
        return nodes;
    }
}
