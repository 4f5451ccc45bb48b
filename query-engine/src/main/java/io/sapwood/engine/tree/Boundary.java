package io.sapwood.engine.tree;

import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/**
 * Parts the nodes of a forest, in document order, into those that earlier pages have passed and the rest.
 *
 * @param first the first of the rest, or null if there is none
 */
public record Boundary(Forest forest, @Nullable StoredNode first) {
    public boolean hasPassed(Item item) {
        return item instanceof StoredNode node
                && node.tree().forest().equals(forest)
                && (first == null || node.compareOrder(first) < 0);
    }

    /** The place in the columns from which the rest lies. */
    public long placeIn(ColumnTrees trees) {
        return first == null ? trees.columns().size() : trees.placeOf(first);
    }
}
