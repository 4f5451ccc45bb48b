package io.sapwood.store.posting;

import io.sapwood.model.codec.ByteWriter;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Applies removals and additions to a chunk, and merges its runs. It decodes a slice at a time, however large the chunk. */
final class ChunkRewriter {
    private static final int SLICE_POSTINGS = 1 << 16;

    private final PostingRuns runs = new PostingRuns();
    private final PostingTable slice = new PostingTable();
    private final ByteWriter out = new ByteWriter();

    /** The new chunk, or null if it is empty. The changes are at {@code order[from..to)}, settled if any is a removal. */
    byte @Nullable [] rewrite(byte @Nullable [] chunk, PostingTable changes, long[] order, int from, int to) {
        out.clear();
        BitSet spent = new BitSet();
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
                // A moved node is here twice if its addition was written ahead, and its removal takes only one.
                int change = changes.find(order, from, to, serial, tag, node, payload);
                if (change >= 0 && changes.isRemoval(order[change]) && !spent.get(change - from)) {
                    spent.set(change - from);
                } else {
                    slice.add(serial, tag, node, payload, false);
                    encodeIfOver(SLICE_POSTINGS);
                }
            }
        });
        for (int at = from; at < to; at++) {
            if (!changes.isRemoval(order[at])) {
                slice.addFrom(changes, order[at]);
                encodeIfOver(SLICE_POSTINGS);
            }
        }
        encodeIfOver(0);
        return out.size() == 0 ? null : out.toByteArray();
    }

    private void encodeIfOver(int postings) {
        if (slice.postings().size() > postings) {
            long[] order = slice.postings().toArray();
            out.writeBytes(runs.encode(slice, order, 0, slice.settle(order, 0, order.length)));
            slice.clear();
        }
    }
}
