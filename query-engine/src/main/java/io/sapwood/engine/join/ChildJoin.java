package io.sapwood.engine.join;

import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;

/**
 * The candidates whose parent is among some parents. Successive candidates' parents are not in document order, but their
 * new ancestors are, so each ancestor is looked up among the parents once, when the lineage first reaches it.
 */
final class ChildJoin extends Cursor {
    private static final int NO_LEVEL = -1;

    private final StoredDocument document;
    private final Cursor parents;
    private final Cursor candidates;
    private final Lineage lineage;

    /** For each level of the lineage, the nearest level at or above it that is one of the parents. */
    private int[] nearestParent = new int[16];

    ChildJoin(StoredDocument document, Cursor parents, Cursor candidates) {
        this.document = document;
        this.parents = parents;
        this.candidates = candidates;
        lineage = new Lineage(document);
    }

    @Override
    public long cost() {
        return candidates.cost();
    }

    @Override
    protected long seek(long target) {
        long candidate = candidates.advance(Math.max(target, 0));
        while (candidate != END) {
            int nearest = nearestParentFrom(document.parent(candidate));
            if (nearest == lineage.size() - 1) {
                return candidate;
            }
            // Nothing matches until another parent begins, or the nearest one's next child does.
            long nextParent = parents.advance(candidate);
            long nextChild = nearest == NO_LEVEL ? END : document.subtreeEnd(lineage.at(nearest + 1));
            candidate = candidates.advance(nextParent < nextChild ? nextParent + 1 : nextChild);
        }
        return END;
    }

    private int nearestParentFrom(long node) {
        int shared = lineage.moveTo(node);
        if (lineage.size() > nearestParent.length) {
            nearestParent = Arrays.copyOf(nearestParent, 2 * lineage.size());
        }
        for (int level = shared; level < lineage.size(); level++) {
            int above = level == 0 ? NO_LEVEL : nearestParent[level - 1];
            nearestParent[level] = parents.advance(lineage.at(level)) == lineage.at(level) ? level : above;
        }
        return nearestParent[lineage.size() - 1];
    }
}
