package io.sapwood.engine.join;

import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/** The candidates inside the subtrees of some ancestors. Only the outermost of nested ancestors is looked at. */
final class DescendantJoin extends Cursor {
    private final StoredDocument document;
    private final Cursor ancestors;
    private final Cursor candidates;
    private final boolean orSelf;
    private final Lineage lineage;

    /** Every candidate still to come before this position is accepted, and no ancestor before it matters any more. */
    private long acceptedEnd = Position.ROOT;

    DescendantJoin(StoredDocument document, Cursor ancestors, Cursor candidates, boolean orSelf) {
        this.document = document;
        this.ancestors = ancestors;
        this.candidates = candidates;
        this.orSelf = orSelf;
        lineage = new Lineage(document);
    }

    @Override
    public long cost() {
        return candidates.cost();
    }

    @Override
    protected long seek(long target) {
        while (true) {
            if (target < acceptedEnd && candidates.advance(target) < acceptedEnd) {
                return candidates.position();
            }
            long ancestor = ancestors.advance(acceptedEnd);
            if (ancestor == END) {
                return END;
            }
            long candidate = candidates.advance(Math.max(target, orSelf ? ancestor : ancestor + 1));
            if (candidate == END) {
                return END;
            }
            long end = document.subtreeEnd(ancestor);
            acceptedEnd = candidate < end ? end : lineage.outermostFrom(candidate, end);
        }
    }
}
