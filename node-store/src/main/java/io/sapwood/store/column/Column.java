package io.sapwood.store.column;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.codec.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of one path in document order, pieced together from segments. Methods that take arrays of indexes are quickest
 * when those mostly rise. Immutable.
 *
 * <p>A value has a <em>code</em>. Equal codes mean equal values, but a value has a code for each segment that it is in.
 */
public final class Column {
    /**
     * The column's nodes in one stretch.
     *
     * @param shift turns an index of the column into one of the part
     * @param firstCode turns a code of the part into one of the column
     * @param placeShift turns a row of the segment into a place
     */
    record Piece(
            Segment segment,
            SegmentColumn part,
            int stretch,
            int start,
            int end,
            int shift,
            int firstCode,
            long placeShift) {}

    private final Columns owner;
    private final int path;
    private final Piece[] pieces;

    /** For each piece, and then for the end. */
    private final int[] starts;

    private final int[] stretches;
    private final long[] firstPlaces;
    private final SegmentColumn[] parts;
    private final int[] firstCodes;
    private final boolean numbers;

    /** Made on first use. Its fields are final, so a race only repeats some work. */
    private @Nullable ParentLinks links;

    Column(Columns owner, int path) {
        this.owner = owner;
        this.path = path;
        List<Piece> found = new ArrayList<>();
        Map<SegmentColumn, Integer> codes = new LinkedHashMap<>();
        int size = 0;
        int codeCount = 0;
        for (int index = 0; index < owner.stretchCount(); index++) {
            Stretch.Kept stretch = owner.stretches().get(index);
            SegmentColumn part = stretch.segment().columnOf(path);
            int from = part == null || stretch.fromBlock() == 0 ? 0 : part.rows.before(stretch.fromRow());
            int to = part == null
                    ? 0
                    : stretch.toBlock() == stretch.segment().blocks ? part.size : part.rows.before(stretch.toRow());
            if (part != null && from < to) {
                if (codes.putIfAbsent(part, codeCount) == null) {
                    codeCount += part.distinct;
                }
                int end = Math.addExact(size, to - from);
                found.add(new Piece(
                        stretch.segment(),
                        part,
                        index,
                        size,
                        end,
                        from - size,
                        requireNonNull(codes.get(part)),
                        owner.firstPlace(index) - stretch.fromRow()));
                size = end;
            }
        }
        pieces = found.toArray(Piece[]::new);
        starts = new int[pieces.length + 1];
        stretches = new int[pieces.length];
        firstPlaces = new long[pieces.length];
        for (int i = 0; i < pieces.length; i++) {
            starts[i + 1] = pieces[i].end();
            stretches[i] = pieces[i].stretch();
            firstPlaces[i] = place(pieces[i], pieces[i].start());
        }
        parts = codes.keySet().toArray(new SegmentColumn[0]);
        firstCodes = new int[parts.length + 1];
        boolean allNumbers = true;
        for (int i = 0; i < parts.length; i++) {
            firstCodes[i + 1] = firstCodes[i] + parts[i].distinct;
            allNumbers &= parts[i].has(SegmentColumn.NUMBERS);
        }
        numbers = allNumbers;
    }

    public int size() {
        return starts[pieces.length];
    }

    /** How many codes there are, which is at least the number of distinct values. */
    public int codeCount() {
        return firstCodes[parts.length];
    }

    /** Whether every value is a number. */
    public boolean isNumbers() {
        return numbers;
    }

    /** Whether no two nodes have one parent. */
    public boolean isSingle() {
        return links().single;
    }

    /** Whether every node of the path above has exactly one, which then has the same index. */
    public boolean isOneEach() {
        return links().oneEach;
    }

    public long place(int index) {
        return place(pieceOf(index), index);
    }

    /** The index of the first node at or after a place, or {@link #size}. */
    public int firstFrom(long place) {
        int found = Arrays.binarySearch(firstPlaces, place);
        if (found >= -1) {
            return starts[Math.max(found, 0)];
        }
        Piece piece = pieces[-found - 2];
        // The shift is negative after a deletion, so the place is bounded before it is shifted.
        int row = (int) (Math.min(place, piece.placeShift() + Integer.MAX_VALUE) - piece.placeShift());
        return Math.min(piece.end(), piece.part().rows.before(row) - piece.shift());
    }

    public long[] places(int[] indexes) {
        long[] places = new long[indexes.length];
        for (int i = 0; i < indexes.length; ) {
            Piece piece = pieceOf(indexes[i]);
            for (int end = endOfRun(piece, indexes, i); i < end; i++) {
                places[i] = place(piece, indexes[i]);
            }
        }
        return places;
    }

    /** The parents' indexes in the column above. The result may be the argument. */
    public int[] parents(int[] indexes) {
        return links().parents(indexes);
    }

    /** Turns ranges of the column above, in place, into the ranges of their children here. */
    public void narrow(int[] from, int[] to) {
        links().narrow(from, to);
    }

    public int[] codes(int[] indexes) {
        int[] codes = new int[indexes.length];
        for (int i = 0; i < indexes.length; ) {
            Piece piece = pieceOf(indexes[i]);
            PackedInts own = piece.part().codes;
            for (int end = endOfRun(piece, indexes, i); i < end; i++) {
                codes[i] = piece.firstCode() + own.get(indexes[i] + piece.shift());
            }
        }
        return codes;
    }

    /** Only if {@link #isNumbers}. */
    public double[] numbers(int[] indexes) {
        double[] values = new double[indexes.length];
        for (int i = 0; i < indexes.length; ) {
            Piece piece = pieceOf(indexes[i]);
            SegmentColumn part = piece.part();
            for (int end = endOfRun(piece, indexes, i); i < end; i++) {
                values[i] = part.number(part.codes.get(indexes[i] + piece.shift()));
            }
        }
        return values;
    }

    /** Adds the numbers of a range. Those of a whole segment are not read. Only if {@link #isNumbers}. */
    public void addTo(Totals totals, int from, int to) {
        for (int at = from; at < to; ) {
            Piece piece = pieceOf(at);
            SegmentColumn part = piece.part();
            int end = Math.min(to, piece.end());
            if (end - at == part.size) {
                totals.add(part.size, part.sum(), part.least(), part.greatest(), part.has(SegmentColumn.ROUND));
            } else {
                for (; at < end; at++) {
                    double number = part.number(part.codes.get(at + piece.shift()));
                    totals.add(1, number, number, number, part.has(SegmentColumn.ROUND));
                }
            }
            at = end;
        }
    }

    /** Whether {@link Totals} of these numbers may have an exact sum. */
    public boolean isRound() {
        return Arrays.stream(parts).allMatch(part -> part.has(SegmentColumn.ROUND));
    }

    /** The first node of a range that has each code, in no useful order. The nodes of a whole segment are not read. */
    public int[] firsts(int from, int to) {
        IntArrayList firsts = new IntArrayList();
        BitSet seen = new BitSet();
        for (int at = from; at < to; ) {
            Piece piece = pieceOf(at);
            SegmentColumn part = piece.part();
            int end = Math.min(to, piece.end());
            if (end - at == part.size) {
                for (int code = 0; code < part.distinct; code++) {
                    firsts.add(part.first(code) - piece.shift());
                }
            } else {
                for (; at < end; at++) {
                    int code = piece.firstCode() + part.codes.get(at + piece.shift());
                    if (!seen.get(code)) {
                        seen.set(code);
                        firsts.add(at);
                    }
                }
            }
            at = end;
        }
        return firsts.toArray();
    }

    /** Appends the UTF-8 of the value that has a code. */
    public void appendValue(int code, ByteWriter out) {
        int found = parts.length == 1 ? 0 : Arrays.binarySearch(firstCodes, code);
        int part = found >= 0 ? found : -found - 2;
        parts[part].values().append(code - firstCodes[part], out);
    }

    /** Whether it is known that all nodes are written with one prefix. */
    public boolean hasOnePrefix() {
        Set<String> prefixes = new HashSet<>();
        for (Piece piece : pieces) {
            if (!piece.part().hasOnePrefix()) {
                return false;
            }
            prefixes.add(piece.segment().string(piece.part().prefixes.get(0)));
        }
        return prefixes.size() <= 1;
    }

    public String prefix(int index) {
        Piece piece = pieceOf(index);
        return piece.segment().string(piece.part().prefixes.get(index + piece.shift()));
    }

    /** The nodes of a range whose values pass the test, in order. */
    public int[] select(ValueTest test, int from, int to) {
        IntArrayList found = new IntArrayList();
        Map<SegmentColumn, int[]> ranges = new HashMap<>();
        for (int at = from; at < to; ) {
            Piece piece = pieceOf(at);
            int[] codes = ranges.computeIfAbsent(piece.part(), test::codes);
            piece.part()
                    .select(codes, at + piece.shift(), Math.min(to, piece.end()) + piece.shift(), piece.shift(), found);
            at = piece.end();
        }
        return found.toArray();
    }

    /** About how many nodes pass the test. Reads dictionaries alone. */
    public long estimate(ValueTest test) {
        long count = 0;
        for (SegmentColumn part : parts) {
            int[] ranges = test.codes(part);
            for (int i = 0; i < ranges.length; i += 2) {
                count += part.count(ranges[i], ranges[i + 1]);
            }
        }
        return Math.min(count, size());
    }

    /** How many nodes come before a stretch. */
    int before(int stretch) {
        int found = Arrays.binarySearch(stretches, stretch);
        return starts[found >= 0 ? found : -found - 1];
    }

    /** The index of a node that has this index in its segment. */
    int indexOf(int stretch, int indexInPart) {
        return indexInPart - pieces[pieces.length == 1 ? 0 : Arrays.binarySearch(stretches, stretch)].shift();
    }

    int pieceNumber(int index) {
        int found = pieces.length == 1 ? 0 : Arrays.binarySearch(starts, index);
        return found >= 0 ? found : -found - 2;
    }

    /** The end of the run of indexes that lie in a piece. */
    static int endOfRun(Piece piece, int[] indexes, int from) {
        int end = from + 1;
        while (end < indexes.length && indexes[end] >= piece.start() && indexes[end] < piece.end()) {
            end++;
        }
        return end;
    }

    private Piece pieceOf(int index) {
        return pieces[pieceNumber(index)];
    }

    private static long place(Piece piece, int index) {
        return piece.placeShift() + piece.part().rows.get(index + piece.shift());
    }

    private ParentLinks links() {
        ParentLinks known = links;
        if (known == null) {
            known = new ParentLinks(owner, this, pieces, owner.paths().parent(path));
            links = known;
        }
        return known;
    }
}
