package io.sapwood.engine.join;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/**
 * Block merge with independent block ids: a block's ancestors are found by following anchors upward. The walk ends at the
 * first anchor that the join has already passed, so no anchor is followed twice, and blocks off the way cost nothing.
 */
final class AnchorMerge extends BlockMerge {
    private final LongArrayList anchors = new LongArrayList();

    AnchorMerge(StructuralJoin join, StoredDocument document, Pairs pairs) {
        super(join, document, pairs);
    }

    @Override
    void enter(int ordinal, int previous) {
        int outermost = ordinal;
        while (outermost > previous + 1) {
            long anchor = document.positionOf(document.summary(outermost).anchor());
            if (Position.ordinal(anchor) <= previous) {
                break;
            }
            anchors.add(anchor);
            outermost = Position.ordinal(anchor);
        }
        open.closeFromDepth(document.summary(outermost).depth());
        while (!anchors.isEmpty()) {
            long anchor = anchors.removeLast();
            if (holdsAncestors(Position.ordinal(anchor))) {
                openDownTo(anchor);
            }
        }
    }
}
