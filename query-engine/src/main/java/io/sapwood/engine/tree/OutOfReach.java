package io.sapwood.engine.tree;

/** A query has looked beyond what it has been given so far. It is an {@link Error} so that Saxon lets it through. */
public final class OutOfReach extends Error {
    private static final long serialVersionUID = 1;

    private final boolean otherCollection;

    OutOfReach(boolean otherCollection) {
        super(null, null, false, false);
        this.otherCollection = otherCollection;
    }

    /** If not, it has looked for another document than the one that it has. */
    public boolean isOtherCollection() {
        return otherCollection;
    }
}
