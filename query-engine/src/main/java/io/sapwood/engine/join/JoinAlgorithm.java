package io.sapwood.engine.join;

import java.util.Locale;

/** The ways to run a {@link StructuralJoin}. */
public enum JoinAlgorithm {
    /** For each document, whichever of the others is estimated to be cheapest. */
    AUTO,
    /** Block merge with independent block ids. */
    BLOCK_MERGE,
    /** Block merge with path ids. */
    BLOCK_PATH_MERGE,
    STACK_TREE;

    /** The name as callers write it, such as {@code block-merge}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
