package io.sapwood.engine.join;

/**
 * How a descendant must stand to an ancestor for the two to be a pair. An attribute is one level below its element.
 *
 * @param distance the most levels that the descendant may lie below the ancestor
 * @param onlyChild whether it must also be its parent's only content: see {@link OnlyChild}
 */
public record Relation(int distance, boolean onlyChild) {
    public static final Relation DESCENDANT = near(Integer.MAX_VALUE);
    public static final Relation CHILD = near(1);
    public static final Relation ONLY_CHILD = new Relation(1, true);

    public Relation {
        if (distance < 1) {
            throw new IllegalArgumentException("A descendant is at least one level down, not " + distance);
        }
    }

    public static Relation near(int distance) {
        return new Relation(distance, false);
    }

    /** The least depth of an ancestor that pairs with a node at this depth. */
    int highestFor(int depth) {
        return depth - distance;
    }
}
