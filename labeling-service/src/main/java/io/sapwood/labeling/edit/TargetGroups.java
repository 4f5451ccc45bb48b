package io.sapwood.labeling.edit;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.Operation;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/**
 * Deals out an operation's targets in groups that can be edited {@linkplain Splicer#together together}: they lie inside one
 * block, and no edit of one changes what the edit of another looks at. Any other target is a group of its own.
 */
final class TargetGroups {
    /** A group holds all its new rows at once, before their memory is counted. */
    private static final int MAX_OPERATION_BYTES = 16 << 10;

    private final Splicer splicer;
    private final Operation.Kind kind;
    private final boolean mayGroup;
    private final long[] ids;
    private int next;

    /** The ids are in document order. */
    TargetGroups(Splicer splicer, Operation operation, long[] ids) {
        this.splicer = splicer;
        this.ids = ids;
        kind = operation.getKind();
        // A replacement is numbered between tags that its neighbour's may remove.
        mayGroup = kind != Operation.Kind.REPLACE && operation.getSerializedSize() <= MAX_OPERATION_BYTES;
    }

    /** The positions of the next group in the document as it is now. None at the end. */
    long[] next() {
        StoredDocument document = splicer.document();
        LongArrayList group = new LongArrayList();
        for (long end = 0; next < ids.length; next++) {
            long target = document.positionOf(ids[next]);
            // A target inside an earlier one may be gone with it.
            if (target == Position.NONE) {
                continue;
            }
            long reach = reach(document, target);
            if (group.isEmpty() && !mayLead(reach)) {
                next++;
                return new long[] {target};
            }
            if (!group.isEmpty() && (reach < end || Position.ordinal(reach) != Position.ordinal(end))) {
                break;
            }
            group.add(target);
            end = document.subtreeEnd(reach);
        }
        return group.toArray();
    }

    private boolean mayLead(long reach) {
        return reach != Position.NONE
                && next < ids.length - 1
                && (kind != Operation.Kind.INSERT || splicer.hasRoom(Position.ordinal(reach)));
    }

    /** The node within whose bounds the target's edit stays, or none if that is not wholly inside a block. */
    private long reach(StoredDocument document, long target) {
        if (!mayGroup || target == Position.ROOT) {
            return Position.NONE;
        }
        NodeKind node = document.kind(target);
        long reach = kind == Operation.Kind.RENAME && node == NodeKind.ATTRIBUTE ? document.parent(target) : target;
        int block = Position.ordinal(reach);
        boolean inside = Position.row(reach) > 0 && Position.ordinal(document.subtreeEnd(reach)) == block;
        // An element's own tags part its insert from the one before.
        return inside && (kind != Operation.Kind.INSERT || node == NodeKind.ELEMENT) ? reach : Position.NONE;
    }
}
