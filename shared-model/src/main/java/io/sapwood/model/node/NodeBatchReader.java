package io.sapwood.model.node;

import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.wire.NodeBatch;

/** Plays the batches of one {@link NodeBatchWriter}, in their order, into a sink. */
public final class NodeBatchReader {
    private final NodeSink sink;
    private ByteWriter pieces = new ByteWriter();
    private int depth;
    private boolean inStartTag;

    public NodeBatchReader(NodeSink sink) {
        this.sink = sink;
    }

    /** A reader that starts at a later batch, before which so many elements are open. */
    public static NodeBatchReader resuming(NodeSink sink, int depth) {
        NodeBatchReader reader = new NodeBatchReader(sink);
        reader.depth = depth;
        reader.inStartTag = true;
        return reader;
    }

    /** Plays one batch. Throws {@link FormatException} if its columns disagree or its events are out of order. */
    public void read(NodeBatch batch) {
        Name[] names = batch.getNamesList().stream().map(Name::of).toArray(Name[]::new);
        byte[] values = batch.getValues().toByteArray();
        int nameAt = 0;
        int lengthAt = 0;
        int valueAt = 0;
        for (byte event : batch.getKinds().toByteArray()) {
            if (event == NodeBatchWriter.END) {
                check(depth-- > 0, "an end tag without a start");
                inStartTag = false;
                sink.endElement();
                continue;
            }
            NodeKind kind = event == NodeBatchWriter.PIECE ? null : NodeKind.of(event);
            Name name = Name.NONE;
            if (kind != null && kind.hasName()) {
                check(nameAt < batch.getNameIndexesCount(), "too few names");
                int index = batch.getNameIndexes(nameAt++);
                check(index >= 0 && index < names.length, "an unknown name");
                name = names[index];
            }
            if (kind == NodeKind.ELEMENT) {
                depth++;
                inStartTag = true;
                sink.startElement(name);
                continue;
            }
            check(lengthAt < batch.getValueLengthsCount(), "too few values");
            int length = batch.getValueLengths(lengthAt++);
            check(length >= 0 && length <= values.length - valueAt, "a value past its end");
            if (kind == null) {
                pieces.writeBytes(values, valueAt, length);
            } else {
                leaf(kind, name, values, valueAt, length);
            }
            valueAt += length;
        }
    }

    /** Checks that the batches ended between two top-level nodes. */
    public void finish() {
        check(depth == 0 && pieces.size() == 0, "an unfinished node");
    }

    private void leaf(NodeKind kind, Name name, byte[] values, int offset, int length) {
        check(inStartTag || !kind.inStartTag(), "an attribute outside a start tag");
        inStartTag = kind.inStartTag();
        if (pieces.size() == 0) {
            sink.leaf(kind, name, values, offset, length);
            return;
        }
        pieces.writeBytes(values, offset, length);
        sink.leaf(kind, name, pieces.array(), 0, pieces.size());
        pieces = new ByteWriter();
    }

    private static void check(boolean holds, String fault) {
        if (!holds) {
            throw new FormatException.Corrupt("A batch of node events has " + fault);
        }
    }
}
