package io.sapwood.engine.join;

import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/**
 * Block merge with path ids: only a block whose id is a prefix of another's can hold ancestors of it, and then the anchor
 * of the next block on that path says which. No anchor is looked up in a block that has no ancestors.
 */
final class PathIdMerge extends BlockMerge {
    private final BlockPathId pathId;

    PathIdMerge(StructuralJoin join, StoredDocument document, Pairs pairs) {
        super(join, document, pairs);
        pathId = new BlockPathId(document);
    }

    @Override
    void enter(int ordinal, int previous) {
        pathId.moveTo(ordinal);
        while (!open.isEmpty() && !isAbove(open.size() - 1)) {
            open.pop();
        }
        for (int passed = previous + 1; passed < ordinal; passed++) {
            if (pathId.startsWith(passed) && holdsAncestors(passed)) {
                openDownTo(document.positionOf(
                        document.summary(pathId.blockAfter(passed)).anchor()));
            }
        }
    }

    /** An open node runs to the end of its block, so it contains whatever hangs from that block below its own depth. */
    private boolean isAbove(int index) {
        int block = Position.ordinal(open.position(index));
        return pathId.startsWith(block) && open.depth(index) < pathId.depthAfter(block);
    }
}
