package io.sapwood.engine.join;

import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.stream.LongStream;

/**
 * Distinct nodes of one document, in document order, as {@link Position}s. A cursor starts before its first node, only
 * moves forward, and belongs to one thread.
 */
public abstract class Cursor {
    /** Where a cursor stands after its last node. It is greater than every position. */
    public static final long END = Long.MAX_VALUE;

    private long position = Position.NONE;

    /** The nodes of a document that lie on the paths. */
    public static Cursor scan(StoredDocument document, PathSet paths) {
        return scan(document, paths, Position.ROOT, document.end());
    }

    /** The nodes from {@code from} up to {@code to} that lie on the paths. Reads only blocks that hold such a path. */
    public static Cursor scan(StoredDocument document, PathSet paths, long from, long to) {
        return new PathScan(document, paths, from, Math.min(to, document.end()));
    }

    /** The current node; {@link Position#NONE} before the first, and {@link #END} after the last. */
    public final long position() {
        return position;
    }

    /** Moves to the following node, and returns it or {@link #END}. */
    public final long next() {
        return position == END ? END : advance(position + 1);
    }

    /**
     * Moves to the first node at or after the target, and returns it or {@link #END}. A cursor that is already there or
     * beyond stays. The target need not be a node: {@code node + 1} means "after the node".
     */
    public final long advance(long target) {
        if (position < target) {
            position = target == END ? END : seek(target);
        }
        return position;
    }

    /** The nodes after the current one. Leaves the cursor at its end. */
    public final long[] toArray() {
        LongStream.Builder nodes = LongStream.builder();
        for (long node = next(); node != END; node = next()) {
            nodes.add(node);
        }
        return nodes.build().toArray();
    }

    /** An upper bound of the number of nodes, for choosing between plans. May take a pass over block summaries. */
    public abstract long cost();

    /** The first node at or after the target, or {@link #END}. Each target lies beyond the answer to the last. */
    protected abstract long seek(long target);
}
