package io.sapwood.store.posting;

import io.sapwood.model.codec.ByteWriter;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Applies removals and additions to a chunk, and merges its runs. It decodes a slice at a time, however large the chunk. */
final class ChunkRewriter {
    private static final int SLICE_POSTINGS = 1 << 16;

    private final PostingRuns runs = new PostingRuns();
    private final PostingTable slice = new PostingTable(0);
    private final ByteWriter out = new ByteWriter();

    /**
     * The new chunk, or null if it is empty. The changes are a range of the table, settled if any is a removal. A removal
     * of what is not there does nothing.
     */
    byte @Nullable [] rewrite(byte @Nullable [] chunk, Zone zone, PostingTable changes, int from, int to) {
        out.clear();
        BitSet spent = new BitSet();
        int zoneNumber = changes.zone(from);
        new PostingList(chunk == null ? List.of() : List.of(chunk), -1).read(new PostingVisitor() {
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
                long code = PostingTable.code(zoneNumber, zone.slot(serial, node), payload, false);
                // A moved node is here twice if its addition was written ahead, and its removal takes only one.
                int change = changes.find(zone, from, to, tag, code);
                if (change >= 0 && changes.isRemoval(change) && !spent.get(change - from)) {
                    spent.set(change - from);
                } else {
                    slice.add(tag, code);
                    encodeIfOver(zone, SLICE_POSTINGS);
                }
            }
        });
        for (int at = from; at < to; at++) {
            if (!changes.isRemoval(at)) {
                slice.add(changes.tag(at), changes.code(at));
                encodeIfOver(zone, SLICE_POSTINGS);
            }
        }
        encodeIfOver(zone, 0);
        return out.size() == 0 ? null : out.toByteArray();
    }

    private void encodeIfOver(Zone zone, int postings) {
        if (slice.size() > postings) {
            out.writeBytes(runs.encode(slice, zone, 0, slice.settle(zone, 0, slice.size())));
            slice.clear();
        }
    }
}
