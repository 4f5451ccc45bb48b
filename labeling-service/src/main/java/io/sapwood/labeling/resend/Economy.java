package io.sapwood.labeling.resend;

import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.BitSet;
import java.util.concurrent.Semaphore;

/**
 * Decides when editing a document would cost more than loading it anew. An edited block costs about four loaded ones, and
 * all of an edit is held in memory and goes in one transaction. For one thread, until it is closed.
 */
final class Economy implements AutoCloseable {
    /** Ends a comparison. */
    static final class TooDifferent extends RuntimeException {
        private static final long serialVersionUID = 1;

        TooDifferent() {
            super(null, null, false, false);
        }
    }

    /** Below these, an edit is quick whatever its share of the document. */
    private static final int FREE_BLOCKS = 1_024;

    private static final int FREE_NODES = 4_096;

    private static final int BLOCK_SHARE = 4;
    private static final int NODE_SHARE = 2;

    /** An insert cuts a block by itself, and so weighs as much as this many changed nodes. */
    private static final int INSERT_NODES = 16;

    private static final int OPERATION_BYTES = 64;

    private final StoredDocument document;
    private final Semaphore memory;
    private final BitSet touched = new BitSet();
    private long blocksLeft;
    private long nodesLeft;
    private int bytesTaken;

    /** @param memory the bytes of images and new nodes that all comparisons may hold */
    Economy(StoredDocument document, Semaphore memory) {
        this.document = document;
        this.memory = memory;
        blocksLeft = Math.max(FREE_BLOCKS, document.blockCount() / BLOCK_SHARE);
        nodesLeft = Math.max(FREE_NODES, document.entry().head().getNodes() / NODE_SHARE);
    }

    /** Counts an operation that rewrites or removes a range of nodes, or puts some where it is empty. */
    void operation(long from, long to) {
        spend(from == to ? INSERT_NODES : 1, OPERATION_BYTES);
        int last = Position.ordinal(document.previous(to));
        for (int ordinal = touched.nextClearBit(Math.max(0, Math.min(Position.ordinal(from), last)));
                ordinal <= last;
                ordinal = touched.nextClearBit(ordinal)) {
            touched.set(ordinal);
            blocksLeft--;
            boolean isWhole = Position.of(ordinal, 0) >= from && Position.of(ordinal + 1, 0) <= to;
            spend(
                    isWhole ? document.summary(ordinal).size() : 0,
                    document.summary(ordinal).bytes());
        }
    }

    void spend(int nodes, int bytes) {
        nodesLeft -= nodes;
        if (nodesLeft < 0 || blocksLeft < 0 || !memory.tryAcquire(bytes)) {
            throw new TooDifferent();
        }
        bytesTaken += bytes;
    }

    @Override
    public void close() {
        memory.release(bytesTaken);
    }
}
