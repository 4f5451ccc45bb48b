package io.sapwood.store.column;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.codec.ByteWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** A stream that knows its position and its checksum, and writes the kinds of array that a segment has. */
final class SegmentOutput {
    private final OutputStream out;
    private final CRC32C checksum = new CRC32C();
    private int position;

    SegmentOutput(OutputStream out) {
        this.out = out;
    }

    int position() {
        return position;
    }

    int checksum() {
        return (int) checksum.getValue();
    }

    void write(byte[] bytes) throws IOException {
        write(bytes, bytes.length);
    }

    void write(ByteWriter bytes) throws IOException {
        write(bytes.array(), bytes.size());
    }

    private void write(byte[] bytes, int length) throws IOException {
        out.write(bytes, 0, length);
        checksum.update(bytes, 0, length);
        position = Math.addExact(position, length);
    }

    /** For an array that is scanned, or read for every node. */
    void writeInWholeBytes(IntArrayList values) throws IOException {
        write(PackedInts.encode(values.buffer, values.size(), false));
    }

    void write(IntArrayList values) throws IOException {
        write(PackedInts.encode(values.buffer, values.size(), true));
    }

    void write(int[] values) throws IOException {
        write(PackedInts.encode(values, values.length, true));
    }

    void write(long[] values) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asLongBuffer().put(values);
        write(bytes.array());
    }

    void write(double[] values) throws IOException {
        write(Arrays.stream(values).mapToLong(Double::doubleToRawLongBits).toArray());
    }

    void writeInt(int value) throws IOException {
        write(ByteBuffer.allocate(Integer.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(value)
                .array());
    }
}
