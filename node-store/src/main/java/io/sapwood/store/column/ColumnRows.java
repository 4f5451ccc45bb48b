package io.sapwood.store.column;

import com.carrotsearch.hppc.IntArrayList;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a column's nodes, and the way back from a row to its node. Immutable.
 *
 * <pre>
 * rows    of each node. An attribute or an only text has its distance from its parent's instead, which seldom varies
 * if there are more than 256 nodes, pages of rows with about 48 of them:
 *         4 bytes each: the logarithm of a page's length; the count of pages; and for each page, and the end, how many
 *         nodes come before it. The first page starts at the first node
 * </pre>
 */
final class ColumnRows {
    /** A row knows its node's index but for a multiple of this. */
    static final int INDEX_MODULUS = 1 << Byte.SIZE;

    private static final int MAX_MEAN_PAGE_NODES = 64;

    private final ByteBuffer buffer;
    private final int size;
    private final PackedInts rows;
    private final PackedInts parents;
    private final @Nullable ColumnRows above;
    private final int firstRow;
    private final int pageBits;
    private final int pages;
    private final int pagesAt;

    /** @param above the parents' rows, if these count from them */
    ColumnRows(ByteBuffer buffer, int at, int size, PackedInts parents, @Nullable ColumnRows above) {
        this.buffer = buffer;
        this.size = size;
        this.parents = parents;
        this.above = above;
        rows = new PackedInts(buffer, at, size);
        firstRow = isPaged(size) ? get(0) : 0;
        pageBits = isPaged(size) ? buffer.getInt(rows.end()) : 0;
        pages = isPaged(size) ? buffer.getInt(rows.end() + Integer.BYTES) : 0;
        pagesAt = rows.end() + 2 * Integer.BYTES;
    }

    /** @param above the parents' rows, if these are to count from them */
    static void write(IntArrayList rows, IntArrayList parents, @Nullable IntArrayList above, SegmentOutput out)
            throws IOException {
        int[] stored = rows.toArray();
        for (int node = 0; above != null && node < stored.length; node++) {
            stored[node] -= parents.get(node) < 0 ? 0 : above.get(parents.get(node));
        }
        out.write(stored);
        if (isPaged(rows.size())) {
            writePages(rows, out);
        }
    }

    private static void writePages(IntArrayList rows, SegmentOutput out) throws IOException {
        int first = rows.get(0);
        int span = rows.get(rows.size() - 1) - first;
        int bits = Long.SIZE - 1 - Long.numberOfLeadingZeros(MAX_MEAN_PAGE_NODES * (span + 1L) / rows.size());
        int pages = (span >> bits) + 1;
        ByteBuffer table = ByteBuffer.allocate(Integer.BYTES * (pages + 3)).order(ByteOrder.LITTLE_ENDIAN);
        table.putInt(bits).putInt(pages);
        for (int page = 0, node = 0; page <= pages; page++) {
            while (node < rows.size() && (rows.get(node) - first) >> bits < page) {
                node++;
            }
            table.putInt(node);
        }
        out.write(table.array());
    }

    private static boolean isPaged(int size) {
        return size > INDEX_MODULUS;
    }

    /** Where the next thing in the buffer starts. */
    int end() {
        return isPaged(size) ? pagesAt + Integer.BYTES * (pages + 1) : rows.end();
    }

    int get(int index) {
        if (above == null) {
            return rows.get(index);
        }
        int parent = parents.get(index);
        return rows.get(index) + (parent < 0 ? 0 : above.rows.get(parent));
    }

    /** How many nodes come before a row. */
    int before(int row) {
        if (!isPaged(size)) {
            return search(row, 0, size);
        }
        int page = (row - firstRow) >> pageBits;
        return page < 0 ? 0 : page >= pages ? size : search(row, beforePage(page), beforePage(page + 1));
    }

    /** The index of the node in a row, given what that index leaves modulo {@link #INDEX_MODULUS}. */
    int indexOf(int row, int remainder) {
        if (!isPaged(size)) {
            return remainder;
        }
        int page = (row - firstRow) >> pageBits;
        int from = beforePage(page);
        int to = beforePage(page + 1);
        int least = from + ((remainder - from) & (INDEX_MODULUS - 1));
        return least + INDEX_MODULUS >= to ? least : search(row, least, to);
    }

    private int beforePage(int page) {
        return buffer.getInt(pagesAt + Integer.BYTES * page);
    }

    private int search(int row, int from, int to) {
        int low = from;
        for (int high = to; low < high; ) {
            int middle = (low + high) >>> 1;
            if (get(middle) < row) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
