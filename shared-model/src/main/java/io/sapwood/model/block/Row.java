package io.sapwood.model.block;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import org.jspecify.annotations.Nullable;

/** One node on its way into a block. Only the numbers of its tags can change. */
public final class Row {
    private static final byte[] NO_VALUE = {};

    private final NodeKind kind;
    private final int depth;
    private final long id;
    private final Name name;
    private final int ordinal;
    private final byte[] bytes;
    private final int valueOffset;
    private final int valueLength;
    private @Nullable BucketNumber start;
    private @Nullable BucketNumber end;

    private Row(NodeKind kind, int depth, long id, Name name, int ordinal, byte[] bytes, int offset, int length) {
        this.kind = kind;
        this.depth = depth;
        this.id = id;
        this.name = name;
        this.ordinal = ordinal;
        this.bytes = bytes;
        this.valueOffset = offset;
        this.valueLength = length;
    }

    /** An element, still without numbers. Its ordinal is the one that it keeps for {@link Partitioning}. */
    public static Row element(int depth, long id, Name name, int ordinal) {
        return new Row(NodeKind.ELEMENT, depth, id, name, ordinal, NO_VALUE, 0, 0);
    }

    /** Any other node. An attribute is one deeper than its element. The bytes are not copied. */
    public static Row leaf(NodeKind kind, int depth, long id, Name name, byte[] utf8, int offset, int length) {
        return new Row(kind, depth, id, name, 0, utf8, offset, length);
    }

    public static Row leaf(NodeKind kind, int depth, long id, Name name, String value) {
        byte[] utf8 = value.getBytes(UTF_8);
        return leaf(kind, depth, id, name, utf8, 0, utf8.length);
    }

    public Row withName(Name newName) {
        Row renamed = new Row(kind, depth, id, newName, ordinal, bytes, valueOffset, valueLength);
        renamed.start = start;
        renamed.end = end;
        return renamed;
    }

    public Row withValue(String value) {
        return leaf(kind, depth, id, name, value);
    }

    public NodeKind kind() {
        return kind;
    }

    public boolean isElement() {
        return kind == NodeKind.ELEMENT;
    }

    public int depth() {
        return depth;
    }

    public long id() {
        return id;
    }

    public Name name() {
        return name;
    }

    public int ordinal() {
        return ordinal;
    }

    public String value() {
        return new String(bytes, valueOffset, valueLength, UTF_8);
    }

    int valueLength() {
        return valueLength;
    }

    void writeValue(ByteWriter out) {
        out.writeBytes(bytes, valueOffset, valueLength);
    }

    public BucketNumber start() {
        return requireNonNull(start, "start tag");
    }

    public BucketNumber end() {
        return requireNonNull(end, "end tag");
    }

    public void setStart(BucketNumber number) {
        start = number;
    }

    public void setEnd(BucketNumber number) {
        end = number;
    }
}
