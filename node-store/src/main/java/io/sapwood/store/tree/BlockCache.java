package io.sapwood.store.tree;

import io.sapwood.store.path.StoredBlock;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the decoded blocks that slots hold, evicting by the clock algorithm. It is not a map: a hit is one field read
 * in the slot, which navigation does for nearly every node it visits. Safe for any thread.
 */
final class BlockCache {
    private final long capacityBytes;
    private long bytes;

    /** The next slot to consider for eviction. */
    private @Nullable BlockSlot hand;

    BlockCache(long capacityBytes) {
        this.capacityBytes = capacityBytes;
    }

    synchronized void put(BlockSlot slot, StoredBlock block) {
        if (slot.block != null) {
            return;
        }
        while (hand != null && bytes + block.heapBytes() > capacityBytes) {
            BlockSlot candidate = hand;
            hand = candidate.newer;
            if (candidate.recentlyUsed) {
                candidate.recentlyUsed = false;
            } else {
                remove(candidate);
            }
        }
        if (hand == null) {
            hand = slot;
        }
        slot.older = hand.older;
        slot.newer = hand;
        hand.older.newer = slot;
        hand.older = slot;
        slot.block = block;
        bytes += block.heapBytes();
    }

    synchronized void remove(BlockSlot slot) {
        StoredBlock block = slot.block;
        if (block == null) {
            return;
        }
        if (hand == slot) {
            hand = slot.newer == slot ? null : slot.newer;
        }
        slot.older.newer = slot.newer;
        slot.newer.older = slot.older;
        slot.older = slot;
        slot.newer = slot;
        slot.block = null;
        bytes -= block.heapBytes();
    }
}
