package io.sapwood.store.tree;

/**
 * A node's place in one version of a document, as a long: its block's ordinal in document order, then its row. Positions
 * compare as document order does, and a subtree is a range of them.
 */
public final class Position {
    /** The document node. */
    public static final long ROOT = -1;

    /** No node. */
    public static final long NONE = -2;

    private Position() {}

    public static long of(int ordinal, int row) {
        return (long) ordinal << 32 | row;
    }

    public static int ordinal(long position) {
        return (int) (position >> 32);
    }

    public static int row(long position) {
        return (int) position;
    }
}
