package io.sapwood.engine.join;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.block.Block;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.BlockSummary;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/**
 * One run of a block merge join. All nodes of a block hang from its anchor, so they share every ancestor outside the
 * block. Those are found once a block, and often decide it without its being read:
 *
 * <ul>
 *   <li>if none is near enough and the block has no ancestor of its own, it is rejected;
 *   <li>if every one pairs with every node and the pairs are only counted, its summary gives their number.
 * </ul>
 *
 * <p>The two forms differ in how they find the ancestors outside.
 */
abstract sealed class BlockMerge permits AnchorMerge, PathIdMerge {
    final StoredDocument document;
    final OpenAncestors open = new OpenAncestors();

    private final PathSet ancestors;
    private final PathSet descendants;
    private final Relation relation;
    private final Pairs pairs;
    private final IntArrayList rowsAbove = new IntArrayList();

    BlockMerge(StructuralJoin join, StoredDocument document, Pairs pairs) {
        this.document = document;
        this.pairs = pairs;
        ancestors = join.ancestors();
        descendants = join.descendants();
        relation = join.relation();
    }

    /**
     * Makes {@link #open} the ancestors outside a block. Before the call it has those that are open at the end of {@code
     * previous}, the last block that was joined, or {@link Block#NONE}.
     */
    abstract void enter(int ordinal, int previous);

    final void run() {
        int end = document.blockCount();
        int previous = Block.NONE;
        while (true) {
            int from = open.isEmpty() ? document.nextBlockHolding(ancestors, previous + 1, end) : previous + 1;
            int ordinal = document.nextBlockHolding(descendants, from, end);
            if (ordinal == end) {
                return;
            }
            BlockSummary summary = document.summary(ordinal);
            enter(ordinal, previous);
            if (summary.holdsAny(ancestors) || !decideUnread(summary)) {
                joinRows(ordinal);
            }
            pairs.worked(summary.size());
            previous = ordinal;
        }
    }

    final boolean holdsAncestors(int ordinal) {
        return document.summary(ordinal).holdsAny(ancestors);
    }

    /** Opens what the ancestor side has among an anchor and the elements above it in its block. */
    final void openDownTo(long anchor) {
        int ordinal = Position.ordinal(anchor);
        StoredBlock stored = document.block(ordinal);
        Block block = stored.block();
        for (int row = Position.row(anchor); row != Block.NONE; row = block.parent(row)) {
            if (ancestors.contains(stored.path(row))) {
                rowsAbove.add(row);
            }
        }
        while (!rowsAbove.isEmpty()) {
            int row = rowsAbove.removeLast();
            open.push(Position.of(ordinal, row), block.depth(row), Cursor.END);
        }
        pairs.worked(block.size());
    }

    /** For a block with no ancestor of its own. */
    private boolean decideUnread(BlockSummary summary) {
        if (open.firstFromDepth(relation.highestFor(summary.depth())) == open.size()) {
            return true;
        }
        if (pairs.onlyCounts() && relation.equals(Relation.DESCENDANT)) {
            pairs.addUnlisted((long) open.size() * summary.count(descendants));
            return true;
        }
        return false;
    }

    private void joinRows(int ordinal) {
        StoredBlock stored = document.block(ordinal);
        Block block = stored.block();
        int size = stored.size();
        for (int row = 0; row < size; row++) {
            int path = stored.path(row);
            if (descendants.contains(path)) {
                long position = Position.of(ordinal, row);
                open.closeBefore(position);
                pairs.add(document, relation, open, position, block.depth(row));
            }
            if (ancestors.contains(path)) {
                long position = Position.of(ordinal, row);
                int end = block.end(row);
                open.closeBefore(position);
                open.push(position, block.depth(row), end < size ? Position.of(ordinal, end) : Cursor.END);
            }
        }
        open.closeBefore(Position.of(ordinal, size));
    }
}
