package io.sapwood.engine.join;

import io.sapwood.model.block.Block;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import org.jspecify.annotations.Nullable;

/** The nodes of a range that lie on some paths. Signatures and summaries pass over the blocks that have none. */
final class PathScan extends Cursor {

    private final StoredDocument document;
    private final PathSet paths;
    private final long from;
    private final long to;
    private final int endOrdinal;
    private @Nullable StoredBlock block;
    private int blockOrdinal = Block.NONE;

    PathScan(StoredDocument document, PathSet paths, long from, long to) {
        this.document = document;
        this.paths = paths;
        this.from = from;
        this.to = to;
        endOrdinal = Position.ordinal(to - 1) + 1;
    }

    @Override
    public long cost() {
        long blockNodes = from < to && to > 0 ? document.count(paths, from, to) : 0;
        return blockNodes + (startsWithRoot() ? 1 : 0);
    }

    @Override
    protected long seek(long target) {
        if (target <= Position.ROOT && startsWithRoot()) {
            return Position.ROOT;
        }
        long start = Math.max(Math.max(target, from), 0);
        while (start < to) {
            int ordinal = Position.ordinal(start);
            int row = Position.row(start);
            if (block == null || ordinal != blockOrdinal) {
                int holding = document.nextBlockHolding(paths, ordinal, endOrdinal);
                if (holding == endOrdinal) {
                    return END;
                }
                row = holding == ordinal ? row : 0;

                blockOrdinal = holding;
                block = document.block(holding);
            }
            int endRow = (int) Math.min(block.size(), to - Position.of(blockOrdinal, 0));
            row = block.nextOn(paths, row, endRow);
            if (row < endRow) {
                return Position.of(blockOrdinal, row);
            }
            start = Position.of(blockOrdinal + 1, 0);
        }
        return END;
    }

    private boolean startsWithRoot() {
        return from <= Position.ROOT && to > Position.ROOT && paths.contains(PathDictionary.ROOT);
    }
}
