package io.sapwood.labeling.edit;

import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.Operation;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;

/**
 * Deals out edits of one kind in groups that can be edited {@linkplain Splicer#together together}: they lie inside one
 * block, and no edit of one changes what the edit of another looks at. Any other edit is a group of its own.
 */
final class TargetGroups {
    /** A group holds all its new rows at once, before their memory is counted. */
    private static final int MAX_OPERATION_BYTES = 16 << 10;

    private final Splicer splicer;
    private final List<Edit> edits;
    private int next;

    /** The targets are in document order, and inserts all have one place. */
    TargetGroups(Splicer splicer, List<Edit> edits) {
        this.splicer = splicer;
        this.edits = edits;
    }

    /** Empty at the end. */
    List<Edit> next() {
        StoredDocument document = splicer.document();
        List<Edit> group = new ArrayList<>();
        for (long end = 0; next < edits.size(); next++) {
            Edit edit = edits.get(next);
            long target = document.positionOf(edit.target());
            // A target inside an earlier one may be gone with it.
            if (target == Position.NONE) {
                continue;
            }
            long reach = reach(document, target, edit.operation());
            if (group.isEmpty() && !mayLead(reach, edit.operation().getKind())) {
                next++;
                return List.of(edit);
            }
            if (!group.isEmpty() && (reach < end || Position.ordinal(reach) != Position.ordinal(end))) {
                break;
            }
            group.add(edit);
            end = document.subtreeEnd(reach);
        }
        return group;
    }

    private boolean mayLead(long reach, Operation.Kind kind) {
        return reach != Position.NONE
                && next < edits.size() - 1
                && (kind != Operation.Kind.INSERT || splicer.hasRoom(Position.ordinal(reach)));
    }

    /** The node within whose bounds the target's edit stays, or none if that is not wholly inside a block. */
    private static long reach(StoredDocument document, long target, Operation operation) {
        Operation.Kind kind = operation.getKind();
        // A replacement is numbered between tags that its neighbour's may remove.
        if (kind == Operation.Kind.REPLACE
                || operation.getSerializedSize() > MAX_OPERATION_BYTES
                || target == Position.ROOT) {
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
