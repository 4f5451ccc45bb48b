package io.sapwood.store.posting;

import com.carrotsearch.hppc.LongArrayList;
import java.util.List;
import org.apache.lucene.util.InPlaceMergeSorter;

/**
 * Postings to add or remove. A posting is a long: the index of its place, then its payload, then a bit that marks a
 * removal. A place is a serial, tag and node, and is kept once for all the words of a text, so that the places of a whole
 * batch stay in the processor's cache while its postings are encoded term by term.
 */
final class PostingTable {
    private static final int SERIAL = 0;
    private static final int TAG = 1;
    private static final int NODE = 2;
    private static final int WIDTH = 3;

    private final LongArrayList places = new LongArrayList();
    private final LongArrayList postings = new LongArrayList();

    /** In the order they were added. */
    LongArrayList postings() {
        return postings;
    }

    void clear() {
        places.elementsCount = 0;
        postings.elementsCount = 0;
    }

    void add(long serial, long tag, long node, int payload, boolean removal) {
        int last = places.size() - WIDTH;
        if (last < 0
                || places.get(last + NODE) != node
                || places.get(last + TAG) != tag
                || places.get(last + SERIAL) != serial) {
            places.add(serial, tag);
            places.add(node);
        }
        postings.add((long) (places.size() - WIDTH) << 32 | (long) payload << 1 | (removal ? 1 : 0));
    }

    void addFrom(PostingTable other, long posting) {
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

    long serial(long posting) {
        return cell(posting, SERIAL);
    }

    long tag(long posting) {
        return cell(posting, TAG);
    }

    long node(long posting) {
        return cell(posting, NODE);
    }

    int payload(long posting) {
        return (int) posting >>> 1;
    }

    boolean isRemoval(long posting) {
        return (posting & 1) != 0;
    }

    /** Sorts {@code order[from..to)}, cancels each removal against an equal addition, and gives the new end. */
    int settle(long[] order, int from, int to) {
        for (int at = from + 1; at < to; at++) {
            if (compare(order[at - 1], order[at]) >= 0) {
                sort(order, from, to);
                return cancel(order, from, to);
            }
        }
        return to;
    }

    private long cell(long posting, int cell) {
        return places.get((int) (posting >> 32) + cell);
    }

    private int cancel(long[] order, int from, int to) {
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

    private void sort(long[] order, int from, int to) {
        new InPlaceMergeSorter() {
            @Override
            protected int compare(int i, int j) {
                return PostingTable.this.compare(order[i], order[j]);
            }

            @Override
            protected void swap(int i, int j) {
                long held = order[i];
                order[i] = order[j];
                order[j] = held;
            }
        }.sort(from, to);
    }

    private int compare(long first, long second) {
        for (int cell = SERIAL; cell < WIDTH; cell++) {
            int order = Long.compare(cell(first, cell), cell(second, cell));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(payload(first), payload(second));
    }
}
