package io.sapwood.store.column;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.tree.Position;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * All documents of a collection in one snapshot, as a {@link Column} for each path. The document nodes, in the order of
 * their names, are the column of the root path, and their values are those names.
 *
 * <p>A node is its path and its index in that column. Its <em>place</em> counts all nodes before it, and so gives document
 * order. Immutable and safe for any thread; nothing taken from it may be used after it is closed.
 */
public final class Columns implements AutoCloseable {
    private final PathDictionary paths;
    private final List<Stretch.Kept> stretches;
    private final Set<Segment> segments = new HashSet<>();

    /** For each stretch, and then for the end: how many nodes and how many blocks come before it. */
    private final long[] places;

    private final long[] blocks;
    private final AtomicInteger holders = new AtomicInteger(1);

    /** Filled on first use. A race only repeats some work. */
    private final @Nullable Column[] columns;

    private volatile int @Nullable [][] children;

    /** Holds the segments. */
    Columns(PathDictionary paths, List<Stretch.Kept> stretches) {
        this.paths = paths;
        this.stretches = stretches;
        columns = new Column[paths.size()];
        places = new long[stretches.size() + 1];
        blocks = new long[places.length];
        for (int i = 0; i < stretches.size(); i++) {
            Stretch.Kept stretch = stretches.get(i);
            places[i + 1] = places[i] + stretch.rows();
            blocks[i + 1] = blocks[i] + stretch.toBlock() - stretch.fromBlock();
            if (segments.add(stretch.segment())) {
                stretch.segment().hold();
            }
        }
    }

    public PathDictionary paths() {
        return paths;
    }

    /** The number of all nodes, and so the place after the last. */
    public long size() {
        return places[stretches.size()];
    }

    public Column column(int path) {
        if (path >= columns.length) {
            return new Column(this, path);
        }
        Column column = columns[path];
        if (column == null) {
            column = new Column(this, path);
            columns[path] = column;
        }
        return column;
    }

    /** The paths one step below a path, in order, attributes and namespace declarations included. Not to be changed. */
    public int[] childPaths(int path) {
        int[][] known = children;
        if (known == null) {
            int[] counts = new int[columns.length];
            for (int child = 1; child < counts.length; child++) {
                counts[paths.parent(child)]++;
            }
            known = new int[counts.length][];
            Arrays.setAll(known, parent -> new int[counts[parent]]);
            for (int child = counts.length - 1; child > 0; child--) {
                known[paths.parent(child)][--counts[paths.parent(child)]] = child;
            }
            children = known;
        }
        return path < known.length ? known[path] : new int[0];
    }

    /** The index of a document in the root's column, or -1. */
    public int document(String name) {
        Column roots = column(PathDictionary.ROOT);
        int[] found = roots.select(ValueTest.oneOf(List.of(name.getBytes(UTF_8))), 0, roots.size());
        return found.length == 0 ? -1 : found[0];
    }

    /** The place of a document node; or, for the index after the last, {@link #size}. */
    public long documentStart(int document) {
        Column roots = column(PathDictionary.ROOT);
        return document < roots.size() ? roots.place(document) : size();
    }

    public String documentName(int document) {
        Column roots = column(PathDictionary.ROOT);
        ByteWriter name = new ByteWriter();
        roots.appendValue(roots.codes(new int[] {document})[0], name);
        return new String(name.array(), 0, name.size(), UTF_8);
    }

    /** The index of the document that holds a place. */
    public int documentAt(long place) {
        return column(PathDictionary.ROOT).firstFrom(place + 1) - 1;
    }

    /** The {@link Position} in its document of the node at a place. */
    public long positionAt(int document, long place) {
        long root = column(PathDictionary.ROOT).place(document);
        long block = blockAt(place);
        int ordinal = (int) (block - blockAt(root));
        int row = (int) (place - placeOfBlock(block)) - (ordinal == 0 ? 1 : 0);
        return place == root ? Position.ROOT : Position.of(ordinal, row);
    }

    /** The reverse of {@link #positionAt}. */
    public long placeOf(int document, long position) {
        long root = column(PathDictionary.ROOT).place(document);
        int ordinal = Position.ordinal(position);
        return ordinal <= 0 ? root + 1 + position : placeOfBlock(blockAt(root) + ordinal) + Position.row(position);
    }

    private long blockAt(long place) {
        int index = stretchAt(place);
        Stretch.Kept stretch = stretches.get(index);
        return blocks[index]
                + stretch.segment().blockOfRow((int) (place - places[index]) + stretch.fromRow())
                - stretch.fromBlock();
    }

    private long placeOfBlock(long block) {
        int found = Arrays.binarySearch(blocks, block);
        int index = found >= 0 ? found : -found - 2;
        Stretch.Kept stretch = stretches.get(index);
        return places[index]
                + stretch.segment().firstRow(stretch.fromBlock() + (int) (block - blocks[index]))
                - stretch.fromRow();
    }

    /** How many runs of blocks the columns are pieced together from. */
    public int stretchCount() {
        return stretches.size();
    }

    /** How many nodes are in no file yet. */
    public long rowsInMemory() {
        return segments.stream()
                .filter(segment -> !segment.isOnDisk())
                .mapToLong(segment -> segment.rows)
                .sum();
    }

    List<Stretch.Kept> stretches() {
        return stretches;
    }

    long firstPlace(int stretch) {
        return places[stretch];
    }

    int stretchAt(long place) {
        int found = Arrays.binarySearch(places, place);
        return found >= 0 ? found : -found - 2;
    }

    /** Another hold on the same columns, for one who has one already. Each is closed once. */
    public Columns share() {
        holders.incrementAndGet();
        return this;
    }

    @Override
    public void close() {
        if (holders.decrementAndGet() == 0) {
            segments.forEach(Segment::release);
        }
    }
}
