package io.sapwood.labeling.edit;

import io.sapwood.model.block.Row;
import io.sapwood.model.bucket.AdjacentTags;
import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.bucket.Placement;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The tags around a range of siblings, found as far out as the numbering asks. */
final class TagWalk implements AdjacentTags {
    private final StoredDocument document;
    private final LongFunction<Row> rows;
    private final List<Tag> before = new ArrayList<>();
    private final List<Tag> after = new ArrayList<>();

    /** Each direction stands just before a position, directly inside an element or the document node. */
    private long left;

    private long leftParent;
    private long right;
    private long rightParent;

    private record Tag(long position, Row element, boolean start) {
        BucketNumber number() {
            return start ? element.start() : element.end();
        }
    }

    TagWalk(StoredDocument document, LongFunction<Row> rows, long parent, long from, long to) {
        this.document = document;
        this.rows = rows;
        left = from;
        leftParent = parent;
        right = to;
        rightParent = parent;
    }

    @Override
    public @Nullable BucketNumber before(int distance) {
        while (before.size() <= distance) {
            long node = document.previousAtOrAbove(left, document.depth(leftParent) + 1);
            if (node == Position.ROOT) {
                return null;
            } else if (node == leftParent) {
                before.add(tag(node, true));
                left = node;
                leftParent = document.parent(node);
            } else if (document.kind(node) == NodeKind.ELEMENT) {
                before.add(tag(node, false));
                leftParent = node;
            } else {
                left = node;
            }
        }
        return before.get(distance).number();
    }

    @Override
    public @Nullable BucketNumber after(int distance) {
        while (after.size() <= distance) {
            boolean atEnd = right == document.end();
            if (rightParent != Position.ROOT && (atEnd || document.depth(right) <= document.depth(rightParent))) {
                after.add(tag(rightParent, false));
                rightParent = document.parent(rightParent);
            } else if (atEnd) {
                return null;
            } else {
                if (document.kind(right) == NodeKind.ELEMENT) {
                    after.add(tag(right, true));
                    rightParent = right;
                }
                right = document.next(right);
            }
        }
        return after.get(distance).number();
    }

    /** The ordinal for an element at the start of the range: one more than its preceding sibling element has. */
    int nextOrdinal() {
        return before(0) == null || before.get(0).start()
                ? 0
                : (before.get(0).element().ordinal() + 1) & Integer.MAX_VALUE;
    }

    /** Gives the rows the placement's new numbers, and reports the position of each tag that changed. */
    void relabel(Placement placement, LongConsumer changed) {
        relabel(before, placement.before(), changed);
        relabel(after, placement.after(), changed);
    }

    private static void relabel(List<Tag> tags, List<BucketNumber> numbers, LongConsumer changed) {
        for (int i = 0; i < numbers.size(); i++) {
            Tag tag = tags.get(i);
            if (tag.number().equals(numbers.get(i))) {
                continue;
            }
            if (tag.start()) {
                tag.element().setStart(numbers.get(i));
            } else {
                tag.element().setEnd(numbers.get(i));
            }
            changed.accept(tag.position());
        }
    }

    private Tag tag(long position, boolean start) {
        return new Tag(position, rows.apply(position), start);
    }
}
