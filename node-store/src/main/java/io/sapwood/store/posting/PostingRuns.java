package io.sapwood.store.posting;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;

/**
 * The encoding of a chunk: runs end to end, one for each append since it was last rewritten. A run is sorted by serial,
 * tag and node, and is a list of groups with one serial and tag each. All integers are varints.
 *
 * <pre>
 * run     groups, then 0
 * group   tag difference * 2 + 2 within a document; or tag * 2 + 1 and the serial difference for a new one
 *         first node, as a signed difference from that of the group before
 *         payload * 2, + 1 if more postings follow; if so their length in bytes, then node difference and payload of each
 * </pre>
 */
final class PostingRuns {
    private final ByteWriter rest = new ByteWriter();
    private final ByteWriter out = new ByteWriter();

    /** Encodes the postings at {@code order[from..to)}, which are sorted. */
    byte[] encode(PostingTable postings, int[] order, int from, int to) {
        out.clear();
        long serial = -1;
        long tag = 0;
        long firstNode = 0;
        int at = from;
        while (at < to) {
            int first = order[at++];
            if (postings.serial(first) == serial) {
                out.writeVarint((postings.tag(first) - tag) * 2 + 2);
            } else {
                out.writeVarint(postings.tag(first) * 2 + 1).writeVarint(postings.serial(first) - serial);
            }
            serial = postings.serial(first);
            tag = postings.tag(first);
            out.writeSigned(postings.node(first) - firstNode);
            firstNode = postings.node(first);
            rest.clear();
            for (; at < to && postings.tag(order[at]) == tag && postings.serial(order[at]) == serial; at++) {
                rest.writeVarint(postings.node(order[at]) - postings.node(order[at - 1]))
                        .writeVarint(postings.payload(order[at]));
            }
            out.writeVarint(postings.payload(first) * 2L + (rest.size() > 0 ? 1 : 0));
            if (rest.size() > 0) {
                out.writeSection(rest);
            }
        }
        return out.writeByte(0).toByteArray();
    }

    static void decode(byte[] chunk, PostingVisitor visitor) {
        ByteReader in = new ByteReader(chunk);
        while (in.remaining() > 0) {
            decodeRun(in, visitor);
        }
    }

    private static void decodeRun(ByteReader in, PostingVisitor visitor) {
        long serial = -1;
        long tag = 0;
        long firstNode = 0;
        for (long code = in.readVarint(); code != 0; code = in.readVarint()) {
            if ((code & 1) == 0) {
                tag += (code - 2) >>> 1;
            } else {
                tag = code >>> 1;
                serial += in.readVarint();
            }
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
