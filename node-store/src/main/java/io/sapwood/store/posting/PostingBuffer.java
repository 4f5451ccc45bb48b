package io.sapwood.store.posting;

import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.column.ByteStrings;
import io.sapwood.store.rocks.Keys;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.BytesRef;

/** Gathers postings in the order of their nodes, and gives them back by chunk, in the order of the keys. */
final class PostingBuffer {
    /** Takes the postings of one term and zone, in the order in which they came. It may reorder them. */
    interface ChunkVisitor {
        void visit(byte[] key, Zone zone, PostingTable postings, int from, int to);
    }

    /** Postings of one zone that came together. */
    private static final class Stretch {
        final Zone zone;
        final int from;
        int to;

        Stretch(Zone zone, int from) {
            this.zone = zone;
            this.from = from;
        }
    }

    private final ByteStrings terms = new ByteStrings();

    /** The numbers of the terms that fit in a long. Most do, and are found here without comparing bytes. */
    private final LongIntHashMap shortTerms = new LongIntHashMap();

    private final List<Zone> zones = new ArrayList<>();
    private final Map<Zone, Integer> zoneNumbers = new HashMap<>();
    private final List<Stretch> stretches = new ArrayList<>();
    private final PostingTable postings;
    private int[] termOfPosting;

    // The nodes that go on with the last stretch.
    private long serial = -1;
    private long firstNode;
    private long endNode;
    private long slotShift;
    private int zoneNumber;

    PostingBuffer(int expected) {
        postings = new PostingTable(expected);
        termOfPosting = new int[expected];
    }

    int size() {
        return postings.size();
    }

    boolean hasRoomForZones() {
        return zones.size() < PostingTable.MAX_ZONES;
    }

    void add(BytesRef term, long document, long tag, long node, int payload, boolean removal) {
        if (document != serial || node < firstNode || node >= endNode) {
            enter(document, node);
        }
        if (termOfPosting.length == size()) {
            termOfPosting = ArrayUtil.growExact(termOfPosting, size() + size() / 2 + 16);
        }
        termOfPosting[size()] = numberOf(term);
        postings.add(tag, PostingTable.code(zoneNumber, (int) (node + slotShift), payload, removal));
    }

    private void enter(long document, long node) {
        Zone zone = Zone.of(document, node);
        serial = document;
        firstNode = zone.firstNode();
        endNode = zone.endNode();
        slotShift = zone.slot(document, node) - node;
        zoneNumber = zoneNumbers.computeIfAbsent(zone, fresh -> zones.size());
        if (zoneNumber == zones.size()) {
            zones.add(zone);
        }
        endStretch();
        stretches.add(new Stretch(zone, size()));
    }

    private void endStretch() {
        if (!stretches.isEmpty()) {
            stretches.get(stretches.size() - 1).to = size();
        }
    }

    private int numberOf(BytesRef term) {
        int end = term.offset + term.length;
        if (term.length > Long.BYTES) {
            return terms.add(term.bytes, term.offset, end);
        }
        // The first byte is never zero, so terms of different lengths pack differently.
        long packed = 0;
        for (int at = term.offset; at < end; at++) {
            packed = packed << 8 | (term.bytes[at] & 0xFF);
        }
        int number = shortTerms.getOrDefault(packed, -1);
        if (number < 0) {
            number = terms.add(term.bytes, term.offset, end);
            shortTerms.put(packed, number);
        }
        return number;
    }

    /** To be called once. */
    void forEachChunk(long collection, ChunkVisitor visitor) {
        int[] order = terms.sorted();
        int[] ends = new int[order.length];
        PostingTable sorted = sort(order, ends);
        ByteWriter key = new ByteWriter();
        byte[] prefix = Keys.collection(collection).toByteArray();
        byte[][] suffixes = zones.stream()
                .map(zone -> zone.appendTo(new ByteWriter()).toByteArray())
                .toArray(byte[][]::new);
        int from = 0;
        for (int term : order) {
            while (from < ends[term]) {
                int zone = sorted.zone(from);
                int to = from + 1;
                while (to < ends[term] && sorted.zone(to) == zone) {
                    to++;
                }
                key.clear();
                key.writeBytes(prefix)
                        .writeBytes(terms.bytes(), terms.start(term), terms.start(term + 1) - terms.start(term))
                        .writeBytes(suffixes[zone]);
                visitor.visit(key.toByteArray(), zones.get(zone), sorted, from, to);
                from = to;
            }
        }
    }

    /** A counting sort by term, of the stretches in the order of their zones. It leaves the end of each term's postings. */
    private PostingTable sort(int[] order, int[] next) {
        for (int posting = 0; posting < size(); posting++) {
            next[termOfPosting[posting]]++;
        }
        int start = 0;
        for (int term : order) {
            int count = next[term];
            next[term] = start;
            start += count;
        }
        endStretch();
        stretches.sort(Comparator.comparing(stretch -> stretch.zone));
        PostingTable sorted = new PostingTable(size());
        stretches.forEach(stretch -> scatter(stretch, next, sorted));
        return sorted;
    }

    private void scatter(Stretch stretch, int[] next, PostingTable sorted) {
        for (int posting = stretch.from; posting < stretch.to; posting++) {
            sorted.set(next[termOfPosting[posting]]++, postings, posting);
        }
    }
}
