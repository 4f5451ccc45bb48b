package io.sapwood.store.column;

import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;

/**
 * Walks the nodes of {@link Columns} in document order, or against it. Attributes and namespace declarations come directly
 * after their element, and a document node has depth -1. For one thread.
 */
public final class NodeCursor {
    private final Columns columns;
    private Segment segment;
    private int stretch;
    private int fromRow;
    private int toRow;
    private long placeShift;
    private int row;
    private int column;

    /** The columns must have a node. */
    public NodeCursor(Columns columns) {
        this.columns = columns;
        segment = columns.stretches().get(0).segment();
        enter(0);
    }

    public void moveTo(long place) {
        if (place - placeShift < fromRow || place - placeShift >= toRow) {
            enter(columns.stretchAt(place));
        }
        read((int) (place - placeShift));
    }

    public void moveTo(int path, int index) {
        moveTo(columns.column(path).place(index));
    }

    /** False, and no move, after the last node of the last document. */
    public boolean next() {
        if (row + 1 < toRow) {
            read(row + 1);
            return true;
        }
        if (stretch + 1 == columns.stretchCount()) {
            return false;
        }
        enter(stretch + 1);
        read(fromRow);
        return true;
    }

    /** Moves to the next node, and says whether that is deeper than this: inside a subtree at this depth. */
    public boolean nextBelow(int depth) {
        return next() && depth() > depth;
    }

    /** Not from the first node of all. */
    public void previous() {
        moveTo(place() - 1);
    }

    public long place() {
        return placeShift + row;
    }

    public int path() {
        return segment.paths[column];
    }

    public int index() {
        return columns.column(path()).indexOf(stretch, segment.indexOf(row, segment.column(column)));
    }

    public int depth() {
        return segment.depths[column];
    }

    /** Means nothing for a document node. */
    public NodeKind kind() {
        return segment.kinds[column];
    }

    public Name name() {
        return segment.nameOfRow(row, column);
    }

    /** Appends the UTF-8 of a node's own value. Not for an element. */
    public void appendValue(ByteWriter out) {
        SegmentColumn part = segment.column(column);
        part.values().append(part.distinct == 1 ? 0 : part.codes.get(segment.indexOf(row, part)), out);
    }

    private void enter(int index) {
        Stretch.Kept entered = columns.stretches().get(index);
        stretch = index;
        segment = entered.segment();
        fromRow = entered.fromRow();
        toRow = entered.toRow();
        placeShift = columns.firstPlace(index) - fromRow;
    }

    private void read(int at) {
        row = at;
        column = segment.rowColumns.get(at);
    }
}
