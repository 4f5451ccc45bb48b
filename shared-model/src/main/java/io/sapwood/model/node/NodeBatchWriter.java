package io.sapwood.model.node;

import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.wire.NodeBatch;
import io.sapwood.model.wire.QualifiedName;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Packs nodes into batches of about a given size. A value of any length is cut to fit.
 *
 * <p>An event's byte is the code of its {@link NodeKind}, or {@link #END}, or {@link #PIECE}. The writer copies
 * values at once, so a caller may reuse its buffer.
 */
public final class NodeBatchWriter implements NodeSink {
    /** An end tag. */
    static final int END = 16;

    /** Leading bytes of the value of the next node. */
    static final int PIECE = 17;

    private static final int BYTES_PER_EVENT = 3;

    private final int batchBytes;
    private final Consumer<NodeBatch> out;
    private final Map<Name, Integer> names = new HashMap<>();
    private final ByteWriter kinds = new ByteWriter();
    private final ByteWriter values = new ByteWriter();
    private NodeBatch.Builder batch = NodeBatch.newBuilder();
    private int nameBytes;

    /** Full batches go to {@code out}; {@link #finish} gives the last. */
    public NodeBatchWriter(int batchBytes, Consumer<NodeBatch> out) {
        this.batchBytes = batchBytes;
        this.out = out;
    }

    @Override
    public void startElement(Name name) {
        addEvent(NodeKind.ELEMENT.code());
        addName(name);
    }

    @Override
    public void endElement() {
        addEvent(END);
    }

    @Override
    public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
        int sent = 0;
        for (; length - sent > batchBytes; sent += batchBytes) {
            addEvent(PIECE);
            addValue(utf8, offset + sent, batchBytes);
        }
        addEvent(kind.code());
        if (kind.hasName()) {
            addName(name);
        }
        addValue(utf8, offset + sent, length - sent);
    }

    /** The events that have not yet gone out, which may be none. */
    public NodeBatch finish() {
        NodeBatch full = batch.setKinds(kinds.toByteString())
                .setValues(values.toByteString())
                .build();
        batch = NodeBatch.newBuilder();
        names.clear();
        nameBytes = 0;
        kinds.clear();
        values.clear();
        return full;
    }

    private void addEvent(int code) {
        if (values.size() + nameBytes + BYTES_PER_EVENT * kinds.size() >= batchBytes) {
            out.accept(finish());
        }
        kinds.writeByte(code);
    }

    private void addName(Name name) {
        Integer index = names.get(name);
        if (index == null) {
            index = names.size();
            names.put(name, index);
            QualifiedName wire = name.toWire();
            batch.addNames(wire);
            nameBytes += wire.getSerializedSize();
        }
        batch.addNameIndexes(index);
    }

    private void addValue(byte[] utf8, int offset, int length) {
        batch.addValueLengths(length);
        values.writeBytes(utf8, offset, length);
    }
}
