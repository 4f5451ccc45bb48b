package io.sapwood.store.verify;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.block.Block;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.column.NodeCursor;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;

/** Checks, row by row, that columns hold what the blocks of some documents do.  */
final class ColumnCheck {
    private final Columns columns;
    private final ByteWriter value = new ByteWriter();

    ColumnCheck(Columns columns) {
        this.columns = columns;
    }

    /** Throws {@link FormatException.Corrupt} at the first difference. */
    void check(StoredDocument document, Runnable checkpoint) {
        int index = columns.document(document.name());
        require(index >= 0, "it is missing");
        NodeCursor cursor = new NodeCursor(columns);
        cursor.moveTo(PathDictionary.ROOT, index);
        // The index of the last node at each depth, from that of the document node.
        IntArrayList open = IntArrayList.from(index);
        for (int ordinal = 0; ordinal < document.blockCount(); ordinal++) {
            checkpoint.run();
            StoredBlock block = document.blockUncached(ordinal);
            long first = columns.placeOf(index, Position.of(ordinal, 0));
            require(
                    first == cursor.place() + 1 && columns.positionAt(index, first) == Position.of(ordinal, 0),
                    "a block is out of place");
            for (int row = 0; row < block.size(); row++) {
                require(
                        cursor.next()
                                && cursor.path() == block.path(row)
                                && cursor.name().equals(block.block().name(row)),
                        "a node has another name");
                checkNode(cursor, block.block(), row, open);
            }
        }
        require(!cursor.nextBelow(-1), "it has nodes too many");
    }

    private void checkNode(NodeCursor cursor, Block block, int row, IntArrayList open) {
        Column column = columns.column(cursor.path());
        int[] node = {cursor.index()};
        open.resize(cursor.depth() + 1);
        require(
                column.place(node[0]) == cursor.place() && column.parents(node)[0] == open.get(cursor.depth()),
                "a node has another parent");
        open.add(node[0]);
        if (cursor.kind() != NodeKind.ELEMENT) {
            value.clear();
            column.appendValue(column.codes(node)[0], value);
            require(block.hasValue(row, value.array(), 0, value.size()), "a node has another value");
        }
    }

    private static void require(boolean holds, String fault) {
        if (!holds) {
            throw new FormatException.Corrupt("The columns differ from its blocks: " + fault);
        }
    }
}
