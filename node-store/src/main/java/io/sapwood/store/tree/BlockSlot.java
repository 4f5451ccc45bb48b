package io.sapwood.store.tree;

import io.sapwood.store.path.StoredBlock;
import org.jspecify.annotations.Nullable;

/** One image of a block in an outline: its summary and, while it is cached, the block itself. */
final class BlockSlot {
    final BlockSummary summary;
    final boolean unsaved;

    /** Read without a lock. That is safe, as a block's fields are final and a miss only reads it again. */
    @Nullable
    StoredBlock block;

    boolean recentlyUsed;

    /** Links of the {@link BlockCache}'s ring, guarded by it. A slot outside the ring links to itself. */
    BlockSlot older = this;

    BlockSlot newer = this;

    BlockSlot(BlockSummary summary) {
        this(summary, false);
    }

    private BlockSlot(BlockSummary summary, boolean unsaved) {
        this.summary = summary;
        this.unsaved = unsaved;
    }

    /** A slot whose block is in no store yet, and so stays out of the cache and is never evicted. */
    static BlockSlot unsaved(StoredBlock block) {
        BlockSlot slot = new BlockSlot(BlockSummary.decode(BlockSummary.encode(block)), true);
        slot.block = block;
        return slot;
    }
}
