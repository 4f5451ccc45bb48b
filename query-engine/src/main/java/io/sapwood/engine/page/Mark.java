package io.sapwood.engine.page;

import io.sapwood.engine.vector.Indexes;
import io.sapwood.model.block.Row;
import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.Comparator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A node's place by bucket numbers. Marks rise in document order, and mean the same in all versions of a document but for
 * the tags that were relabelled.
 *
 * @param tag an element's start tag, or else the last tag before the node; null before the root element
 * @param steps how many nodes it comes after that tag
 */
record Mark(@Nullable BucketNumber tag, int steps) {
    static Mark of(StoredDocument document, long position) {
        int depth = document.depth(position);
        long node = position;
        int steps = 0;
        for (; node != Position.ROOT && document.kind(node) != NodeKind.ELEMENT; steps++) {
            node = document.previousAtOrAbove(node, depth);
        }
        if (node == Position.ROOT) {
            return new Mark(null, steps);
        }
        Row element = document.blockAt(node).rows().get(Position.row(node));
        return new Mark(steps > 0 && element.depth() == depth ? element.end() : element.start(), steps);
    }

    /** The first position whose mark is greater, which may be the document's end. */
    long firstAfterIn(StoredDocument document) {
        int ordinal = Indexes.first(document.blockCount(), at -> isBefore(of(document, Position.of(at, 0)))) - 1;
        if (ordinal < 0) {
            return Position.of(0, 0);
        }
        int row =
                Indexes.first(document.summary(ordinal).size(), at -> isBefore(of(document, Position.of(ordinal, at))));
        return document.next(Position.of(ordinal, row - 1));
    }

    private boolean isBefore(Mark other) {
        int order = Objects.compare(tag, other.tag, Comparator.nullsFirst(Comparator.naturalOrder()));
        return order == 0 ? steps < other.steps : order < 0;
    }

    void encode(ByteWriter out) {
        out.writeVarint(steps).writeVarint(tag == null ? 0 : tag.encodedLength());
        if (tag != null) {
            tag.encode(out);
        }
    }

    static Mark decode(ByteReader in) {
        int steps = in.readInt();
        int length = in.readCount();
        return new Mark(length == 0 ? null : BucketNumber.decode(in, length), steps);
    }
}
