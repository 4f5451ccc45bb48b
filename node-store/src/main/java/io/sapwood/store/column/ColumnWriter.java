package io.sapwood.store.column;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.value.Numbers;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of one path on their way into a segment. An element has no value of its own: its texts have.
 *
 * <pre>
 * 4 bytes each: the count of nodes, that of distinct values, and the flags of SegmentColumn
 * parents     the index of each in the parent column, or -1 if it comes before the segment
 * rows        see ColumnRows
 * prefixes    as numbers of the segment's strings
 * if there are values:
 *   codes     the rank of each node's value among the distinct ones
 *   values    see ColumnValues
 *   numbers   if NUMBERS: doubles: the least, the greatest, the sum of all nodes, and each distinct value
 *   postings  if POSTINGS: where each code's nodes start, and their end; the nodes' indexes, by code
 *   firsts    otherwise: the first node with each code
 * </pre>
 */
final class ColumnWriter {
    /** With fewer distinct values than this, each is so common that a scan of the codes finds it as quickly. */
    private static final int WORTH_POSTINGS = 16;

    final int number;
    final int path;
    final NodeKind kind;
    final @Nullable ColumnWriter parent;

    private final IntArrayList rows = new IntArrayList(1);
    private final IntArrayList parents = new IntArrayList(1);
    private final IntArrayList prefixes = new IntArrayList(1);
    private final IntArrayList codes = new IntArrayList(0);
    private final @Nullable ByteStrings values;

    /** The column without a parent is that of the document nodes. */
    ColumnWriter(int number, int path, @Nullable ColumnWriter parent, NodeKind kind) {
        this.number = number;
        this.path = path;
        this.parent = parent;
        this.kind = kind;
        values = kind != NodeKind.ELEMENT || parent == null ? new ByteStrings() : null;
    }

    int size() {
        return rows.size();
    }

    /** The nodes of a path never nest, so a node's parent is the last one so far on the path above. */
    void add(int row, int prefix, byte[] value, int from, int to) {
        rows.add(row);
        parents.add(parent == null ? -1 : parent.size() - 1);
        prefixes.add(prefix);
        if (values != null) {
            codes.add(values.add(value, from, to));
        }
    }

    void writeTo(SegmentOutput out) throws IOException {
        int distinct = values == null ? 0 : values.size();
        int[] order = values == null ? new int[0] : values.sorted();
        double[] numbers = values == null ? null : numbers(values, order);
        IntArrayList above = values != null && parent != null && isSingle() ? parent.rows : null;
        out.writeInt(size());
        out.writeInt(distinct);
        out.writeInt((isSingle() ? SegmentColumn.SINGLE : 0)
                | (numbers != null ? SegmentColumn.NUMBERS : 0)
                | (numbers != null && Arrays.stream(numbers).allMatch(ColumnWriter::isRound) ? SegmentColumn.ROUND : 0)
                | (above != null ? SegmentColumn.RELATIVE : 0)
                | (distinct >= WORTH_POSTINGS ? SegmentColumn.POSTINGS : 0));
        out.write(parents);
        ColumnRows.write(rows, parents, above, out);
        out.write(prefixes);
        if (values == null || distinct == 0) {
            return;
        }
        int[] ranks = new int[distinct];
        for (int rank = 0; rank < distinct; rank++) {
            ranks[order[rank]] = rank;
        }
        for (int node = 0; node < size(); node++) {
            codes.buffer[node] = ranks[codes.buffer[node]];
        }
        if (isBlank(values)) {
            out.write(codes);
        } else {
            out.writeInWholeBytes(codes);
        }
        ColumnValues.write(values, order, kind == NodeKind.COMMENT || kind == NodeKind.INSTRUCTION, out);
        if (numbers != null) {
            DoubleSummaryStatistics all = Arrays.stream(codes.buffer, 0, size())
                    .mapToDouble(code -> numbers[code])
                    .summaryStatistics();
            out.write(new double[] {all.getMin(), all.getMax(), all.getSum()});
            out.write(numbers);
        }
        if (distinct >= WORTH_POSTINGS) {
            writePostings(out, distinct);
        } else {
            int[] firsts = new int[distinct];
            for (int node = size() - 1; node >= 0; node--) {
                firsts[codes.buffer[node]] = node;
            }
            out.write(firsts);
        }
    }

    private boolean isSingle() {
        for (int node = 1; node < size(); node++) {
            if (parents.buffer[node] == parents.buffer[node - 1]) {
                return false;
            }
        }
        return true;
    }

    /** No query scans a column of indentation. */
    private static boolean isBlank(ByteStrings values) {
        return Numbers.skipSpace(values.bytes(), 0, values.start(values.size())) == values.start(values.size());
    }

    /** Null unless every value is a number. */
    private static double @Nullable [] numbers(ByteStrings values, int[] order) {
        double[] numbers = new double[order.length];
        for (int rank = 0; rank < order.length; rank++) {
            numbers[rank] = Numbers.parse(values.bytes(), values.start(order[rank]), values.start(order[rank] + 1));
            if (Double.isNaN(numbers[rank])) {
                return null;
            }
        }
        return order.length == 0 ? null : numbers;
    }

    private static boolean isRound(double number) {
        return Math.rint(number * Totals.FRACTIONS) == number * Totals.FRACTIONS && Double.compare(number, -0.0) != 0;
    }

    private void writePostings(SegmentOutput out, int distinct) throws IOException {
        int[] starts = new int[distinct + 1];
        for (int node = 0; node < size(); node++) {
            starts[codes.buffer[node] + 1]++;
        }
        for (int code = 0; code < distinct; code++) {
            starts[code + 1] += starts[code];
        }
        out.write(starts);
        int[] nodes = new int[size()];
        for (int node = 0; node < size(); node++) {
            nodes[starts[codes.buffer[node]]++] = node;
        }
        out.write(nodes);
    }
}
