package io.sapwood.engine.join;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;

/**
 * The candidates that are the parent of some child. A candidate's child may come after those of the candidates inside it,
 * so the parents are gathered and sorted for one outermost candidate at a time.
 */
final class ParentJoin extends Cursor {
    private final StoredDocument document;
    private final Cursor candidates;
    private final Cursor children;
    private final Lineage lineage;

    /** The parents of the children in the subtree that ends at {@link #gatheredEnd}, sorted, and perhaps repeated. */
    private final LongArrayList gathered = new LongArrayList();

    private long gatheredEnd = Position.ROOT;
    private int unread;

    ParentJoin(StoredDocument document, Cursor candidates, Cursor children) {
        this.document = document;
        this.candidates = candidates;
        this.children = children;
        lineage = new Lineage(document);
    }

    @Override
    public long cost() {
        return Math.min(candidates.cost(), children.cost());
    }

    @Override
    protected long seek(long target) {
        long candidate = candidates.advance(target);
        while (candidate != END) {
            if (candidate >= gatheredEnd) {
                gatherInside(candidate);
            }
            while (unread < gathered.size() && gathered.get(unread) < candidate) {
                unread++;
            }
            if (unread == gathered.size()) {
                long child = children.position();
                candidate = child == END ? END : candidates.advance(lineage.outermostFrom(child, gatheredEnd));
            } else if (gathered.get(unread) == candidate) {
                return candidate;
            } else {
                candidate = candidates.advance(gathered.get(unread));
            }
        }
        return END;
    }

    private void gatherInside(long outermost) {
        gathered.elementsCount = 0;
        unread = 0;
        gatheredEnd = document.subtreeEnd(outermost);
        long last = Position.NONE;
        for (long child = children.advance(outermost + 1); child < gatheredEnd; child = children.next()) {
            long parent = document.parent(child);
            if (parent != last) {
                gathered.add(parent);
                last = parent;
            }
        }
        Arrays.sort(gathered.buffer, 0, gathered.size());
    }
}
