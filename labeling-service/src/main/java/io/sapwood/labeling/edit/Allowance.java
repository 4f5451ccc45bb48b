package io.sapwood.labeling.edit;

import io.sapwood.engine.Cancellation;
import io.sapwood.model.error.ErrorCode;

/** What one request may still take, over all the documents that it writes. For one thread. */
public final class Allowance {
    /** The change feed lists this many targets of one request. */
    private static final int MAX_TARGETS_TOLD = 10_000;

    private final long maxHeapBytes;
    private final Cancellation cancellation;
    private long heapBytes;
    private int targetsTold;

    /** @param maxHeapBytes for the blocks that it writes */
    public Allowance(long maxHeapBytes, Cancellation cancellation) {
        this.maxHeapBytes = maxHeapBytes;
        this.cancellation = cancellation;
    }

    public Cancellation cancellation() {
        return cancellation;
    }

    /** Throws if the request cannot go on with so many more bytes of blocks. */
    void check(long bytes) {
        cancellation.check();
        if (heapBytes + bytes > maxHeapBytes) {
            throw ErrorCode.LIMIT_EXCEEDED.error(
                    "The update rewrites more than " + (maxHeapBytes >> 20) + " MiB of decoded blocks."
                            + " Split it, store the document anew, or raise sapwood.labeling.max-update-memory.");
        }
    }

    void take(long bytes) {
        check(bytes);
        heapBytes += bytes;
    }

    /** How many of so many targets the change feed lists. */
    int tell(int targets) {
        int told = Math.min(targets, MAX_TARGETS_TOLD - targetsTold);
        targetsTold += told;
        return told;
    }
}
