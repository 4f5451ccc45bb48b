package io.sapwood.engine.tree;

/** A query has looked beyond the one document that it was given. It is an {@link Error} so that Saxon lets it through. */
public final class OutOfReach extends Error {
    private static final long serialVersionUID = 1;

    OutOfReach() {
        super(null, null, false, false);
    }
}
