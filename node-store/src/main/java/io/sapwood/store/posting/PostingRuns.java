package io.sapwood.store.posting;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;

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
    private final ByteWriter rest = new ByteWriter();
    private final ByteWriter groups = new ByteWriter();
    private final ByteWriter out = new ByteWriter();

    /** Takes a run, whose groups lie from one offset of the chunk up to another. */
    interface RunVisitor {
        void visit(long serial, int count, byte[] chunk, int from, int to);
    }

    /** Encodes the postings at {@code order[from..to)}. */
    byte[] encode(PostingTable postings, long[] order, int from, int to) {
        out.clear();
        long previous = Long.MAX_VALUE;
        int at = from;
        while (at < to) {
            long serial = postings.serial(order[at]);
            int end = encodeGroups(postings, order, at, to);
            out.writeVarint(serial < previous ? serial * 2 + 1 : (serial - previous) * 2)
                    .writeVarint(end - at)
                    .writeSection(groups);
            previous = serial;
            at = end;
        }
        return out.toByteArray();
    }

    /** Encodes postings for as long as they are of one document, and gives the end of those. */
    private int encodeGroups(PostingTable postings, long[] order, int from, int to) {
        groups.clear();
        long serial = postings.serial(order[from]);
        long tag = 0;
        long firstNode = 0;
        int at = from;
        while (at < to && postings.serial(order[at]) == serial) {
            long first = order[at++];
            groups.writeSigned(postings.tag(first) - tag).writeSigned(postings.node(first) - firstNode);
            tag = postings.tag(first);
            firstNode = postings.node(first);
            rest.clear();
            for (long node = firstNode; at < to; at++) {
                long next = order[at];
                if (postings.tag(next) != tag || postings.node(next) < node || postings.serial(next) != serial) {
                    break;
                }
                rest.writeVarint(postings.node(next) - node).writeVarint(postings.payload(next));
                node = postings.node(next);
            }
            groups.writeVarint(postings.payload(first) * 2L + (rest.size() > 0 ? 1 : 0));
            if (rest.size() > 0) {
                groups.writeSection(rest);
            }
        }
        return at;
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
