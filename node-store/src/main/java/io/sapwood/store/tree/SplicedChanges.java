package io.sapwood.store.tree;

import io.sapwood.model.block.Block;
import io.sapwood.model.change.Change;
import java.util.ArrayList;
import java.util.List;

/** Turns what has been spliced into a document into the label changes that store it. */
public final class SplicedChanges {
    private SplicedChanges() {}

    /** The changes to blocks that turn {@code stored} into {@code edited}, which was spliced from it. */
    public static List<Change> between(StoredDocument stored, StoredDocument edited) {
        List<Change> changes = new ArrayList<>();
        for (int number : edited.splicedNumbers()) {
            int now = edited.ordinalOf(number);
            int before = stored.ordinalOf(number);
            if (now != Block.NONE || before != Block.NONE) {
                changes.add(new Change.OfBlock(
                        edited.entry().key(),
                        edited.entry().head().getGeneration(),
                        number,
                        now == Block.NONE ? null : edited.block(now).block(),
                        before == Block.NONE ? 0 : stored.summary(before).bytes()));
            }
        }
        return changes;
    }
}
