package io.sapwood.store;

import io.sapwood.model.block.Block;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.posting.PostingSinks;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Posts the difference between old and new images of blocks, so that indexing an edit costs what the edit changed. */
final class BlockDiff {
    private BlockDiff() {}

    /** Either block may be missing. Rows that moved to or from another block count as changed, and cancel later. */
    static void post(
            @Nullable StoredBlock before,
            @Nullable StoredBlock after,
            List<Indexer> indexers,
            PostingSinks postings,
            long serial) {
        BitSet removed = allRows(before);
        BitSet added = allRows(after);
        if (before != null && after != null) {
            clearUnchanged(before, after, removed, added);
        }
        for (Indexer indexer : indexers) {
            if (before != null) {
                indexer.index(before, removed, postings.sink(serial, true));
            }
            if (after != null) {
                indexer.index(after, added, postings.sink(serial, false));
            }
        }
    }

    private static BitSet allRows(@Nullable StoredBlock block) {
        BitSet rows = new BitSet();
        rows.set(0, block == null ? 0 : block.size());
        return rows;
    }

    private static void clearUnchanged(StoredBlock before, StoredBlock after, BitSet removed, BitSet added) {
        Block old = before.block();
        Block fresh = after.block();
        long[] oldIds = old.ids().toArray();
        long[] newIds = fresh.ids().toArray();
        int expected = 0;
        for (int row = 0; row < newIds.length; row++) {
            int oldRow = expected < oldIds.length && oldIds[expected] == newIds[row]
                    ? expected
                    : old.ids().rowOf(newIds[row]);
            if (oldRow == Block.NONE) {
                continue;
            }
            expected = oldRow + 1;
            if (before.path(oldRow) == after.path(row)
                    && old.hasValue(oldRow, fresh.image(), fresh.valueOffset(row), fresh.valueLength(row))) {
                removed.clear(oldRow);
                added.clear(row);
            }
        }
    }
}
