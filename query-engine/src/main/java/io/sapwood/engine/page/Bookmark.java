package io.sapwood.engine.page;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/**
 * The place after a node, which can be found again in any version of its document.
 *
 * <p>While the node is there, its id finds it. Once it is gone, its bucket number tells where it was. But an insert may since
 * have relabelled a neighbour from one side of that number to the other. So the trails name the neighbours, and the number
 * decides only among the new nodes between the two that are left. A document that was loaded anew has none of the old ids,
 * and there the number alone decides.
 *
 * @param nextId all nodes with an id from this one on are newer than the bookmark
 */
record Bookmark(String document, long generation, long nextId, long id, Mark mark, Trail before, Trail after) {
    static Bookmark of(StoredDocument document, long position) {
        DocumentHead head = document.entry().head();
        return new Bookmark(
                document.name(),
                head.getGeneration(),
                head.getNextId(),
                document.id(position),
                Mark.of(document, position),
                Trail.of(document, position, -1),
                Trail.of(document, position, 1));
    }

    /** The first position after it, which may be the document's end. */
    long firstAfterIn(StoredDocument version) {
        if (version.entry().head().getGeneration() != generation) {
            return mark.firstAfterIn(version);
        }
        long own = version.positionOf(id);
        if (own != Position.NONE) {
            return version.next(own);
        }
        long byNumber = mark.firstAfterIn(version);
        long left = before.nearestIn(version);
        long right = left == Position.NONE ? after.nearestIn(version) : after.nextOlder(version, left, nextId);
        if (right == Position.NONE) {
            return byNumber;
        }
        return Math.min(Math.max(byNumber, version.next(before.nextOlder(version, right, nextId))), right);
    }

    void encode(ByteWriter out) {
        out.writeString(document)
                .writeFixed(generation, Long.BYTES)
                .writeVarint(nextId)
                .writeVarint(id);
        mark.encode(out);
        before.encode(out, id);
        after.encode(out, id);
    }

    static Bookmark decode(ByteReader in) {
        String document = in.readString();
        long generation = in.readFixed(Long.BYTES);
        long nextId = in.readVarint();
        long id = in.readVarint();
        return new Bookmark(
                document, generation, nextId, id, Mark.decode(in), Trail.decode(in, id, -1), Trail.decode(in, id, 1));
    }
}
