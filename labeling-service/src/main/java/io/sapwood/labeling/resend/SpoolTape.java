package io.sapwood.labeling.resend;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.diff.Tape;
import io.sapwood.model.node.BatchShape;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeBatchReader;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.NodeBatch;
import org.jspecify.annotations.Nullable;

/** An upload as it arrives, with a page for each batch. Reading past what has come waits for more. */
final class SpoolTape implements Tape {
    private static final int RECENT = 4;

    private final Spool spool;
    private final Runnable checkpoint;
    private final @Nullable BatchRows[] recent = new BatchRows[RECENT];

    SpoolTape(Spool spool, Runnable checkpoint) {
        this.spool = spool;
        this.checkpoint = checkpoint;
    }

    @Override
    public @Nullable Rows page(int index) {
        BatchRows rows = recent[index % RECENT];
        if (rows == null || rows.index != index) {
            boolean exists = spool.awaitShape(index) != null;
            checkpoint.run();
            if (!exists) {
                return null;
            }
            rows = read(index);
            recent[index % RECENT] = rows;
        }
        return rows;
    }

    @Override
    public int nextAtOrAbove(int from, int depth) {
        int index = from;
        for (BatchShape shape = spool.awaitShape(index); shape != null && shape.leastDepth() > depth; ) {
            shape = spool.awaitShape(++index);
        }
        return index;
    }

    /** Starts with the batch in which the value of the first node does. */
    private BatchRows read(int index) {
        if (shape(index).onlyPieces()) {
            return new BatchRows(index, 0);
        }
        int start = index;
        while (start > 0
                && shape(start - 1).endsInValue()
                && (start == index || shape(start).onlyPieces())) {
            start--;
        }
        BatchRows rows = new BatchRows(index, shape(start).depthBefore());
        NodeBatchReader reader = NodeBatchReader.resuming(rows, rows.open);
        for (int at = start; at <= index; at++) {
            NodeBatch batch = spool.batch(at);
            rows.clear(batch.getKinds().size());
            reader.read(batch);
        }
        return rows;
    }

    private BatchShape shape(int index) {
        return requireNonNull(spool.awaitShape(index));
    }

    private static final class BatchRows implements Rows, NodeSink {
        private static final byte[] NO_VALUE = {};

        final int index;
        int open;
        private int size;
        private int[] depths = {};
        private NodeKind[] kinds = {};
        private Name[] names = {};
        private byte[][] values = {};
        private int[] offsets = {};
        private int[] lengths = {};

        BatchRows(int index, int open) {
            this.index = index;
            this.open = open;
        }

        void clear(int capacity) {
            size = 0;
            depths = new int[capacity];
            kinds = new NodeKind[capacity];
            names = new Name[capacity];
            values = new byte[capacity][];
            offsets = new int[capacity];
            lengths = new int[capacity];
        }

        @Override
        public void startElement(Name name) {
            leaf(NodeKind.ELEMENT, name, NO_VALUE, 0, 0);
            open++;
        }

        @Override
        public void endElement() {
            open--;
        }

        @Override
        public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
            depths[size] = open;
            kinds[size] = kind;
            names[size] = name;
            values[size] = utf8;
            offsets[size] = offset;
            lengths[size++] = length;
        }

        @Override
        public int size() {
            return size;
        }

        @Override
        public int depth(int row) {
            return depths[row];
        }

        @Override
        public NodeKind kind(int row) {
            return kinds[row];
        }

        @Override
        public Name name(int row) {
            return names[row];
        }

        @Override
        public byte[] bytes(int row) {
            return values[row];
        }

        @Override
        public int offset(int row) {
            return offsets[row];
        }

        @Override
        public int length(int row) {
            return lengths[row];
        }
    }
}
