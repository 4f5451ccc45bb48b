package io.sapwood.store.posting;

import java.util.Arrays;
import org.apache.lucene.util.InPlaceMergeSorter;

/**
 * Postings to add or remove, as two longs each: the tag, and a code. From its highest bits down, a code has the number
 * that its writer gives the zone, the node's {@link Zone#slot}, the payload, and a bit that marks a removal.
 */
final class PostingTable {
    private static final int SLOT_SHIFT = Integer.SIZE;
    private static final int ZONE_SHIFT = SLOT_SHIFT + Zone.SLOT_BITS;
    static final int MAX_ZONES = 1 << (Long.SIZE - 1 - ZONE_SHIFT);

    private long[] cells;
    private int size;

    PostingTable(int capacity) {
        cells = new long[2 * capacity];
    }

    static long code(int zone, int slot, int payload, boolean removal) {
        return (long) zone << ZONE_SHIFT | (long) slot << SLOT_SHIFT | (long) payload << 1 | (removal ? 1 : 0);
    }

    int size() {
        return size;
    }

    void clear() {
        size = 0;
    }

    void add(long tag, long code) {
        if (2 * size == cells.length) {
            cells = Arrays.copyOf(cells, 2 * (size + size / 2 + 16));
        }
        cells[2 * size] = tag;
        cells[2 * size++ + 1] = code;
    }

    /** Sets a posting, within the capacity, to one of another table. */
    void set(int posting, PostingTable other, int source) {
        cells[2 * posting] = other.cells[2 * source];
        cells[2 * posting + 1] = other.cells[2 * source + 1];
    }

    long tag(int posting) {
        return cells[2 * posting];
    }

    long code(int posting) {
        return cells[2 * posting + 1];
    }

    int zone(int posting) {
        return (int) (cells[2 * posting + 1] >> ZONE_SHIFT);
    }

    int slot(int posting) {
        return slotOf(cells[2 * posting + 1]);
    }

    int payload(int posting) {
        return (int) cells[2 * posting + 1] >>> 1;
    }

    boolean isRemoval(int posting) {
        return (cells[2 * posting + 1] & 1) != 0;
    }

    private static int slotOf(long code) {
        return (int) (code >> SLOT_SHIFT) & ((1 << Zone.SLOT_BITS) - 1);
    }

    /** Sorts a range of one zone's postings, cancels each removal against an equal addition, and gives the new end. */
    int settle(Zone zone, int from, int to) {
        int idBits = zone.idBits();
        for (int at = from + 1; at < to; at++) {
            if (compare(idBits, at - 1, tag(at), code(at)) >= 0) {
                sort(idBits, from, to);
                return cancel(idBits, from, to);
            }
        }
        return to;
    }

    /** The posting in a settled range that differs from the given one at most in being a removal, or -1. */
    int find(Zone zone, int from, int to, long tag, long code) {
        int idBits = zone.idBits();
        int low = from;
        int high = to - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            int sign = compare(idBits, middle, tag, code);
            if (sign == 0) {
                return middle;
            }
            low = sign < 0 ? middle + 1 : low;
            high = sign < 0 ? high : middle - 1;
        }
        return -1;
    }

    private int cancel(int idBits, int from, int to) {
        int kept = from;
        for (int at = from; at < to; at++) {
            if (kept > from
                    && isRemoval(kept - 1) != isRemoval(at)
                    && compare(idBits, kept - 1, tag(at), code(at)) == 0) {
                kept--;
            } else {
                set(kept++, this, at);
            }
        }
        return kept;
    }

    private void sort(int idBits, int from, int to) {
        new InPlaceMergeSorter() {
            @Override
            protected int compare(int i, int j) {
                return PostingTable.this.compare(idBits, i, tag(j), code(j));
            }

            @Override
            protected void swap(int i, int j) {
                long tag = tag(i);
                long code = code(i);
                set(i, PostingTable.this, j);
                cells[2 * j] = tag;
                cells[2 * j + 1] = code;
            }
        }.sort(from, to);
    }

    /** By document, tag, node and payload. */
    private int compare(int idBits, int posting, long tag, long code) {
        int sign = (slot(posting) >> idBits) - (slotOf(code) >> idBits);
        sign = sign != 0 ? sign : Long.compare(tag(posting), tag);
        return sign != 0 ? sign : Long.compare(code(posting) >> 1, code >> 1);
    }
}
