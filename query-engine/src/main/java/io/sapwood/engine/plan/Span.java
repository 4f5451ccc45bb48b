package io.sapwood.engine.plan;

import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.tree.iter.EmptyIterator;
import org.jspecify.annotations.Nullable;

/** The nodes from {@code from} up to {@code to} that lie on some paths. Much of it is known from summaries alone. */
record Span(StoredTree tree, PathSet paths, long from, long to) implements Run {
    StoredDocument document() {
        return tree.document();
    }

    /** About how many blocks the range covers. It is 0 for a subtree inside one block. */
    int blocks() {
        return Position.ordinal(to) - Position.ordinal(Math.max(from, 0));
    }

    Span on(PathSet others) {
        return new Span(tree, others, from, to);
    }

    Span between(long first, long end) {
        return new Span(tree, paths, first, end);
    }

    Cursor cursor() {
        return Cursor.scan(document(), paths, from, to);
    }

    @Override
    public SequenceIterator nodes() {
        if (paths.isEmpty()) {
            return EmptyIterator.getInstance();
        }
        return blocks() > 0 ? Listed.of(tree, cursor()).nodes() : new WithinBlock(this);
    }

    long count() {
        return paths.isEmpty() ? 0 : cursor().cost();
    }

    /** Whether every node on the paths is in the numeric index, in all the blocks that the range touches. */
    boolean allNumbers() {
        int end = endOrdinal();
        for (int ordinal = holding(Position.ordinal(Math.max(from, 0)));
                ordinal < end;
                ordinal = holding(ordinal + 1)) {
            if (!document().summary(ordinal).allNumbers(paths)) {
                return false;
            }
        }
        return true;
    }

    /** The node after the first {@code skipped}, or null. Reads no block between the first and that node's. */
    @Nullable
    Item after(long skipped) {
        long left = skipped;
        for (long start = from; start < to; ) {
            int ordinal = start == from ? Position.ordinal(Math.max(from, 0)) : holding(Position.ordinal(start));
            long end = Math.min(Position.of(ordinal + 1, 0), to);
            Span part = between(start, end);
            long count = part.count();
            if (left < count) {
                SequenceIterator nodes = part.nodes();
                for (; left > 0; left--) {
                    nodes.next();
                }
                return nodes.next();
            }
            left -= count;
            start = end;
        }
        return null;
    }

    /** The last node, or null. Its block is found by bisection. */
    @Nullable
    Item last() {
        Span rest = this;
        while (rest.blocks() > 1) {
            long middle = Position.of(Position.ordinal(rest.to) - rest.blocks() / 2, 0);
            Span upper = rest.between(middle, rest.to);
            rest = upper.cursor().next() == Cursor.END ? rest.between(rest.from, middle) : upper;
        }
        return lastOf(rest.nodes());
    }

    static @Nullable Item lastOf(SequenceIterator items) {
        Item last = null;
        for (Item item = items.next(); item != null; item = items.next()) {
            last = item;
        }
        return last;
    }

    /** The first block from this one on that holds one of the paths, or the block after the range. */
    int holding(int ordinal) {
        return document().nextBlockHolding(paths, ordinal, endOrdinal());
    }

    private int endOrdinal() {
        return Position.ordinal(to - 1) + 1;
    }

    /** Most spans are small subtrees, for which asking the summaries would cost more than it saves. */
    private static final class WithinBlock implements SequenceIterator {
        private final Span span;
        private final StoredBlock block;
        private long at;

        WithinBlock(Span span) {
            this.span = span;
            block = span.tree.blockAt(span.from);
            at = span.from;
        }

        @Override
        public @Nullable Item next() {
            int end = Position.row(span.to);
            int row = block.nextOn(span.paths, Position.row(at), end);
            if (row >= end) {
                at = span.to;
                return null;
            }
            at = Position.of(Position.ordinal(at), row + 1);
            return span.tree.node(at - 1);
        }
    }
}
