package io.sapwood.engine.diff;

import io.sapwood.model.block.Block;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.StoredDocument;
import org.jspecify.annotations.Nullable;

/** A stored document, with a page for each block. It leaves the store's cache as it is. */
public final class StoredTape implements Tape {
    /** Comparing looks ahead and comes back, mostly within a few blocks. */
    private static final int RECENT = 8;

    private record BlockRows(int ordinal, Block block) implements Rows {
        @Override
        public int size() {
            return block.size();
        }

        @Override
        public int depth(int row) {
            return block.depth(row);
        }

        @Override
        public NodeKind kind(int row) {
            return block.kind(row);
        }

        @Override
        public Name name(int row) {
            return block.name(row);
        }

        @Override
        public byte[] bytes(int row) {
            return block.image();
        }

        @Override
        public int offset(int row) {
            return block.valueOffset(row);
        }

        @Override
        public int length(int row) {
            return block.valueLength(row);
        }
    }

    private final StoredDocument document;
    private final Runnable checkpoint;
    private final @Nullable BlockRows[] recent = new BlockRows[RECENT];

    /** @param checkpoint is run before a block is read, and ends the work by throwing */
    public StoredTape(StoredDocument document, Runnable checkpoint) {
        this.document = document;
        this.checkpoint = checkpoint;
    }

    @Override
    public @Nullable Rows page(int index) {
        if (index >= document.blockCount()) {
            return null;
        }
        BlockRows rows = recent[index % RECENT];
        if (rows == null || rows.ordinal() != index) {
            checkpoint.run();
            rows = new BlockRows(index, document.bareBlock(index));
            recent[index % RECENT] = rows;
        }
        return rows;
    }

    @Override
    public int nextAtOrAbove(int from, int depth) {
        return document.nextBlockAtOrAbove(from, depth);
    }

    /** Two versions of one generation share the blocks that no edit between them has touched. */
    @Override
    public int pagesSharedWith(Tape other, int page, int otherPage, int depth) {
        if (!(other instanceof StoredTape twin)
                || twin.document.entry().serial() != document.entry().serial()) {
            return 0;
        }
        int whole = 0;
        for (int count = 0;
                depthAt(page + count) >= depth
                        && twin.depthAt(otherPage + count) >= depth
                        && document.summary(page + count).stamp()
                                == twin.document.summary(otherPage + count).stamp(); ) {
            count++;
            whole = depthAt(page + count) <= depth && twin.depthAt(otherPage + count) <= depth ? count : whole;
        }
        return whole;
    }

    private int depthAt(int ordinal) {
        return ordinal < document.blockCount() ? document.summary(ordinal).depth() : -1;
    }
}
