package io.sapwood.engine.diff;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import org.jspecify.annotations.Nullable;

/** A document's nodes in their order, as numbered pages. A node's {@link Position} is its page and its row. For one thread. */
public interface Tape {
    /** The nodes of one page, which may be none. */
    interface Rows {
        int size();

        int depth(int row);

        NodeKind kind(int row);

        Name name(int row);

        /** The array in which the row's value lies, as UTF-8. */
        byte[] bytes(int row);

        int offset(int row);

        int length(int row);
    }

    /** Null past the last page. */
    @Nullable
    Rows page(int index);

    /** The first page from this one on that has a node no deeper than {@code depth}, or the index after the last. */
    int nextAtOrAbove(int from, int depth);

    /** How many pages from this one on are known, unread, to equal another tape's, and to hold whole subtrees of this depth. */
    default int pagesSharedWith(Tape other, int page, int otherPage, int depth) {
        return 0;
    }
}
