package io.sapwood.store.posting;

import java.util.Arrays;
import java.util.List;
import org.apache.lucene.util.InPlaceMergeSorter;

/** Postings to add or remove, side by side in one array. A posting is named by its index. */
final class PostingTable {
    private static final int SERIAL = 0;
    private static final int TAG = 1;
    private static final int NODE = 2;

    /** The payload, shifted past a bit that marks a removal. */
    private static final int PAYLOAD = 3;

    private static final int WIDTH = 4;

    private long[] cells = new long[16 * WIDTH];
    private int size;

    int size() {
        return size;
    }

    void clear() {
        size = 0;
    }

    void add(long serial, long tag, long node, int payload, boolean removal) {
        int at = size++ * WIDTH;
        if (at == cells.length) {
            cells = Arrays.copyOf(cells, 2 * at);
        }
        cells[at + SERIAL] = serial;
        cells[at + TAG] = tag;
        cells[at + NODE] = node;
        cells[at + PAYLOAD] = (long) payload << 1 | (removal ? 1 : 0);
    }

    void addFrom(PostingTable other, int posting) {
        add(
                other.serial(posting),
                other.tag(posting),
                other.node(posting),
                other.payload(posting),
                other.isRemoval(posting));
    }

    void addAll(byte[] chunk) {
        new PostingList(List.of(chunk), -1).read(new PostingVisitor() {
            private long serial;
            private long tag;

            @Override
            public boolean enter(long groupSerial, long groupTag) {
                serial = groupSerial;
                tag = groupTag;
                return true;
            }

            @Override
            public void posting(long node, int payload) {
                add(serial, tag, node, payload, false);
            }
        });
    }

    long serial(int posting) {
        return cells[posting * WIDTH + SERIAL];
    }

    long tag(int posting) {
        return cells[posting * WIDTH + TAG];
    }

    long node(int posting) {
        return cells[posting * WIDTH + NODE];
    }

    int payload(int posting) {
        return (int) (cells[posting * WIDTH + PAYLOAD] >> 1);
    }

    boolean isRemoval(int posting) {
        return (cells[posting * WIDTH + PAYLOAD] & 1) != 0;
    }

    /** Sorts {@code order[from..to)}, cancels each removal against an equal addition, and gives the new end. */
    int settle(int[] order, int from, int to) {
        for (int at = from + 1; at < to; at++) {
            if (compare(order[at - 1], order[at]) >= 0) {
                sort(order, from, to);
                return cancel(order, from, to);
            }
        }
        return to;
    }

    private int cancel(int[] order, int from, int to) {
        int kept = from;
        for (int at = from; at < to; at++) {
            if (kept > from
                    && isRemoval(order[kept - 1]) != isRemoval(order[at])
                    && compare(order[kept - 1], order[at]) == 0) {
                kept--;
            } else {
                order[kept++] = order[at];
            }
        }
        return kept;
    }

    private void sort(int[] order, int from, int to) {
        new InPlaceMergeSorter() {
            @Override
            protected int compare(int i, int j) {
                return PostingTable.this.compare(order[i], order[j]);
            }

            @Override
            protected void swap(int i, int j) {
                int held = order[i];
                order[i] = order[j];
                order[j] = held;
            }
        }.sort(from, to);
    }

    private int compare(int first, int second) {
        for (int cell = SERIAL; cell < PAYLOAD; cell++) {
            int order = Long.compare(cells[first * WIDTH + cell], cells[second * WIDTH + cell]);
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(payload(first), payload(second));
    }
}
