package io.sapwood.engine.join;

import io.sapwood.store.tree.StoredDocument;

/** The candidates with some descendant inside. The first descendant after a candidate's start decides it. */
final class AncestorJoin extends Cursor {
    private final StoredDocument document;
    private final Cursor candidates;
    private final Cursor descendants;
    private final boolean orSelf;
    private final Lineage lineage;

    AncestorJoin(StoredDocument document, Cursor candidates, Cursor descendants, boolean orSelf) {
        this.document = document;
        this.candidates = candidates;
        this.descendants = descendants;
        this.orSelf = orSelf;
        lineage = new Lineage(document);
    }

    @Override
    public long cost() {
        return candidates.cost();
    }

    @Override
    protected long seek(long target) {
        long candidate = candidates.advance(target);
        while (candidate != END) {
            long descendant = descendants.advance(orSelf ? candidate : candidate + 1);
            if (descendant == END) {
                return END;
            }
            long end = document.subtreeEnd(candidate);
            if (descendant < end) {
                return candidate;
            }
            candidate = candidates.advance(lineage.outermostFrom(descendant, end));
        }
        return END;
    }
}
