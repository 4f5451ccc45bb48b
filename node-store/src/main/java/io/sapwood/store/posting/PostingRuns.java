package io.sapwood.store.posting;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import java.util.Arrays;

/**
 * The encoding of a chunk: runs end to end, each holding postings of one document. A run is a list of groups with one tag
 * each and rising nodes. Nothing else need be in order, so a load sorts nothing. All integers are varints.
 *
 * <pre>
 * run     serial * 2 + 1, or twice its rise from the run before; the count of postings; the length in bytes of its groups
 * group   tag and first node, each as a signed difference from that of the group before
 *         payload * 2, + 1 if more postings follow; if so their length in bytes, then node difference and payload of each
 * </pre>
 */
final class PostingRuns {
    /** The most that a posting takes if it is a run of its own. */
    private static final int MAX_POSTING_BYTES = 48;

    private byte[] out = new byte[256];
    private int size;

    /** Takes a run, whose groups lie from one offset of the chunk up to another. */
    interface RunVisitor {
        void visit(long serial, int count, byte[] chunk, int from, int to);
    }

    /** Encodes a range of one zone's postings. */
    byte[] encode(PostingTable postings, Zone zone, int from, int to) {
        size = 0;
        int idBits = zone.idBits();
        long previous = Long.MAX_VALUE;
        for (int start = from, end; start < to; start = end) {
            int document = postings.slot(start) >> idBits;
            end = start + 1;
            while (end < to && postings.slot(end) >> idBits == document) {
                end++;
            }
            long serial = zone.serial(postings.slot(start));
            reserve();
            put(serial < previous ? serial * 2 + 1 : (serial - previous) * 2);
            put(end - start);
            int section = ++size;
            encodeGroups(postings, zone.node(0) - ((long) document << idBits), start, end);
            endSection(section);
            previous = serial;
        }
        return Arrays.copyOf(out, size);
    }

    /** Encodes postings of one document, whose nodes are their slots plus the shift. */
    private void encodeGroups(PostingTable postings, long shift, int from, int to) {
        long tag = 0;
        long firstNode = 0;
        int at = from;
        while (at < to) {
            int slot = postings.slot(at);
            reserve();
            putSigned(postings.tag(at) - tag);
            putSigned(slot + shift - firstNode);
            tag = postings.tag(at);
            firstNode = slot + shift;
            long payload = postings.payload(at++) * 2L;
            boolean more = at < to && postings.tag(at) == tag && postings.slot(at) >= slot;
            put(more ? payload + 1 : payload);
            if (more) {
                int section = ++size;
                for (; at < to && postings.tag(at) == tag && postings.slot(at) >= slot; at++) {
                    reserve();
                    put(postings.slot(at) - slot);
                    put(postings.payload(at));
                    slot = postings.slot(at);
                }
                endSection(section);
            }
        }
    }

    /** Writes the length of what starts here into the byte before it, or makes more room for that. */
    private void endSection(int start) {
        int length = size - start;
        int extra = (Integer.SIZE - 1 - Integer.numberOfLeadingZeros(length)) / 7;
        if (extra > 0) {
            reserve();
            System.arraycopy(out, start, out, start + extra, length);
        }
        size = start - 1;
        put(length);
        size += length;
    }

    private void reserve() {
        if (out.length - size < MAX_POSTING_BYTES) {
            out = Arrays.copyOf(out, 2 * out.length);
        }
    }

    private void putSigned(long value) {
        put(value << 1 ^ value >> 63);
    }

    private void put(long value) {
        size = ByteWriter.putVarint(out, size, value);
    }

    /** Hops from run to run without looking at their groups. */
    static void forEachRun(byte[] chunk, RunVisitor visitor) {
        ByteReader in = new ByteReader(chunk);
        long serial = 0;
        while (in.remaining() > 0) {
            long code = in.readVarint();
            serial = (code >>> 1) + ((code & 1) == 0 ? serial : 0);
            int count = in.readInt();
            int from = in.skip(in.readCount());
            visitor.visit(serial, count, chunk, from, in.position());
        }
    }

    /** Appends the tag and node of each posting of a run to arrays that hold {@code size}, and gives their new size. */
    static int decodeNodes(byte[] chunk, int from, int to, long[] tags, long[] nodes, int size) {
        ByteReader in = new ByteReader(chunk, from);
        int at = size;
        long tag = 0;
        long firstNode = 0;
        while (in.position() < to) {
            tag += in.readSigned();
            firstNode += in.readSigned();
            tags[at] = tag;
            nodes[at++] = firstNode;
            if ((in.readVarint() & 1) != 0) {
                int restBytes = in.readCount();
                long node = firstNode;
                for (int end = in.position() + restBytes; in.position() < end; in.readVarint()) {
                    node += in.readVarint();
                    tags[at] = tag;
                    nodes[at++] = node;
                }
            }
        }
        return at;
    }

    static void decodeGroups(long serial, byte[] chunk, int from, int to, PostingVisitor visitor) {
        ByteReader in = new ByteReader(chunk, from);
        long tag = 0;
        long firstNode = 0;
        while (in.position() < to) {
            tag += in.readSigned();
            firstNode += in.readSigned();
            long payload = in.readVarint();
            int restBytes = (payload & 1) == 0 ? 0 : in.readCount();
            if (!visitor.enter(serial, tag)) {
                in.skip(restBytes);
                continue;
            }
            visitor.posting(firstNode, (int) (payload >> 1));
            long node = firstNode;
            for (int end = in.position() + restBytes; in.position() < end; ) {
                node += in.readVarint();
                visitor.posting(node, in.readInt());
            }
        }
    }
}
