package io.sapwood.store.posting;

import com.carrotsearch.hppc.LongArrayList;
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

    /** The index in the settled {@code order[from..to)} of the posting with these parts, or -1. */
    int find(long[] order, int from, int to, long serial, long tag, long node, int payload) {
        int low = from;
        int high = to - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            int sign = compare(order[middle], serial, tag, node, payload);
            if (sign == 0) {
                return middle;
            }
            low = sign < 0 ? middle + 1 : low;
            high = sign < 0 ? high : middle - 1;
        }
        return -1;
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
        return compare(first, serial(second), tag(second), node(second), payload(second));
    }

    private int compare(long posting, long serial, long tag, long node, int payload) {
        int sign = Long.compare(serial(posting), serial);
        sign = sign != 0 ? sign : Long.compare(tag(posting), tag);
        sign = sign != 0 ? sign : Long.compare(node(posting), node);
        return sign != 0 ? sign : Integer.compare(payload(posting), payload);
    }
}
