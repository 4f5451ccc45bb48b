package io.sapwood.engine.join;

import io.sapwood.store.tree.StoredDocument;

/**
 * Structural joins that keep one side: each returns those {@code candidates} that stand in a relation to some node of the
 * other cursor, once each and in document order. Either side may hold nodes that lie inside one another.
 *
 * <p>All are lazy, and each side skips by what the other has found. A block hangs from one anchor, so it lies inside or
 * outside a subtree that began before it as a whole: the blocks outside are never read. An attribute counts as a child
 * of its element here; the candidates decide whether there are any.
 */
public final class SemiJoins {
    private SemiJoins() {}

    /** The candidates that lie below one of the ancestors. */
    public static Cursor descendants(StoredDocument document, Cursor ancestors, Cursor candidates) {
        return new DescendantJoin(document, ancestors, candidates, false);
    }

    /** The candidates that are, or lie below, one of the ancestors. */
    public static Cursor descendantsOrSelf(StoredDocument document, Cursor ancestors, Cursor candidates) {
        return new DescendantJoin(document, ancestors, candidates, true);
    }

    /** The candidates whose parent is one of the parents. */
    public static Cursor children(StoredDocument document, Cursor parents, Cursor candidates) {
        return new ChildJoin(document, parents, candidates);
    }

    /** The candidates that have one of the descendants below them. */
    public static Cursor ancestors(StoredDocument document, Cursor candidates, Cursor descendants) {
        return new AncestorJoin(document, candidates, descendants, false);
    }

    /** The candidates that are one of the descendants, or have one below them. */
    public static Cursor ancestorsOrSelf(StoredDocument document, Cursor candidates, Cursor descendants) {
        return new AncestorJoin(document, candidates, descendants, true);
    }

    /** The candidates that are the parent of one of the children. */
    public static Cursor parents(StoredDocument document, Cursor candidates, Cursor children) {
        return new ParentJoin(document, candidates, children);
    }
}
