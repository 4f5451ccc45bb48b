package io.sapwood.engine.plan;

import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.tree.StoredTree;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.tree.iter.EmptyIterator;
import org.jspecify.annotations.Nullable;

/** A stretch of a path's result. The runs of a path, end to end, are its nodes in document order. */
sealed interface Run permits Span, Run.Listed {
    SequenceIterator nodes();

    /** Nodes of which nothing is known in advance. They can be read once. */
    record Listed(SequenceIterator nodes) implements Run {
        static Listed of(StoredTree tree, Cursor cursor) {
            return new Listed(() -> {
                long position = cursor.next();
                return position == Cursor.END ? null : tree.node(position);
            });
        }
    }

    /** Gives runs until it gives null. */
    interface Source {
        @Nullable
        Run next();

        default SequenceIterator nodes() {
            return new SequenceIterator() {
                private SequenceIterator current = EmptyIterator.getInstance();

                @Override
                public @Nullable Item next() {
                    Item item = current.next();
                    while (item == null) {
                        Run run = Source.this.next();
                        if (run == null) {
                            current = EmptyIterator.getInstance();
                            return null;
                        }
                        current = run.nodes();
                        item = current.next();
                    }
                    return item;
                }
            };
        }
    }
}
