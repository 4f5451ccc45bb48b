package io.sapwood.mirror.write;

import com.google.protobuf.ByteString;
import io.sapwood.model.block.Row;
import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Gives every node of a document the bytes that it sorts by. An element has the {@linkplain BucketNumber#sortKey bucket
 * numbers} of its tags. Any other node has that of the last tag before it, and then its place among the nodes since: one
 * byte, or 255 and four more. So a node lies in an element exactly if its start lies between the element's start and end.
 */
final class SortKeys {
    /** Stands for the tag before the first. */
    private static final ByteString OUTSET = ByteString.copyFrom(new byte[] {0});

    private static final int LONG_PLACE = 0xFF;

    static final Span DOCUMENT = new Span(OUTSET, ByteString.copyFrom(new byte[] {-1}));

    /** Both are the same for a node that is no element. */
    record Span(ByteString start, ByteString end) {}

    /** A tag, and the number of nodes since. */
    private record Place(ByteString tag, int count) {}

    private final StoredDocument document;

    /** The last node that was given a place. It spares a walk back over many blocks that have no tag. */
    private long lastLeaf = Position.NONE;

    private Place lastPlace = new Place(OUTSET, 0);

    SortKeys(StoredDocument document) {
        this.document = document;
    }

    /** The spans of a block's rows. */
    List<Span> of(int ordinal) {
        List<Row> rows = document.block(ordinal).block().rows();
        List<Span> spans = new ArrayList<>(rows.size());
        Deque<Integer> open = new ArrayDeque<>();
        Place place = rows.get(0).isElement() ? lastPlace : before(Position.of(ordinal, 0));
        for (Row row : rows) {
            while (!open.isEmpty() && rows.get(open.getFirst()).depth() >= row.depth()) {
                place = new Place(spans.get(open.pop()).end(), 0);
            }
            if (row.isElement()) {
                open.push(spans.size());
                place = new Place(key(row.start()), 0);
                spans.add(new Span(place.tag(), key(row.end())));
            } else {
                place = new Place(place.tag(), place.count() + 1);
                lastLeaf = Position.of(ordinal, spans.size());
                lastPlace = place;
                ByteString key = key(place);
                spans.add(new Span(key, key));
            }
        }
        return spans;
    }

    private Place before(long leaf) {
        int depth = document.depth(leaf);
        int count = 0;
        long at = document.previousAtOrAbove(leaf, depth);
        for (; at != Position.ROOT && document.kind(at) != NodeKind.ELEMENT; count++) {
            if (at == lastLeaf) {
                return new Place(lastPlace.tag(), lastPlace.count() + count);
            }
            at = document.previousAtOrAbove(at, depth);
        }
        if (at == Position.ROOT) {
            return new Place(OUTSET, count);
        }
        Row element = document.blockAt(at).rows().get(Position.row(at));
        return new Place(key(element.depth() == depth ? element.end() : element.start()), count);
    }

    private static ByteString key(BucketNumber number) {
        return ByteString.copyFrom(number.sortKey());
    }

    private static ByteString key(Place place) {
        ByteWriter key =
                new ByteWriter(place.tag().size() + 5).writeBytes(place.tag().toByteArray());
        return (place.count() < LONG_PLACE
                        ? key.writeByte(place.count())
                        : key.writeByte(LONG_PLACE).writeFixed(place.count(), Integer.BYTES))
                .toByteString();
    }
}
