package io.sapwood.model.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A growing byte array. Fixed-width integers are big-endian, so that keys sort by them. */
public final class ByteWriter {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private byte[] bytes;
    private int size;

    public ByteWriter() {
        this(64);
    }

    public ByteWriter(int capacity) {
        bytes = new byte[capacity];
    }

    public ByteWriter writeByte(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
        return this;
    }

    /** The low {@code width} bytes of the value. */
    public ByteWriter writeFixed(long value, int width) {
        reserve(width);
        for (int shift = 8 * (width - 1); shift >= 0; shift -= 8) {
            bytes[size++] = (byte) (value >>> shift);
        }
        return this;
    }

    /** So many bytes of the word, the lowest first. */
    public ByteWriter writeLowBytes(long word, int count) {
        reserve(Long.BYTES);
        LONGS.set(bytes, size, word);
        size += count;
        return this;
    }

    /** Seven bits a byte, low bits first. */
    public ByteWriter writeVarint(long value) {
        reserve(10);
        size = putVarint(bytes, size, value);
        return this;
    }

    /** Writes a varint where there is room for it, and gives its end. */
    public static int putVarint(byte[] target, int offset, long value) {
        int at = offset;
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            target[at++] = (byte) (rest | 0x80);
        }
        target[at] = (byte) rest;
        return at + 1;
    }

    /** A varint in which small negative values are short too. */
    public ByteWriter writeSigned(long value) {
        return writeVarint((value << 1) ^ (value >> 63));
    }

    public ByteWriter writeBytes(byte[] source) {
        return writeBytes(source, 0, source.length);
    }

    public ByteWriter writeBytes(byte[] source, int offset, int length) {
        reserve(length);
        System.arraycopy(source, offset, bytes, size, length);
        size += length;
        return this;
    }

    public ByteWriter writeBytes(ByteBuffer source, int offset, int length) {
        reserve(length);
        source.get(offset, bytes, size, length);
        size += length;
        return this;
    }

    /** The other writer's bytes after their count. */
    public ByteWriter writeSection(ByteWriter section) {
        return writeVarint(section.size).writeBytes(section.bytes, 0, section.size);
    }

    /** UTF-8 after its length. */
    public ByteWriter writeString(String value) {
        byte[] utf8 = value.getBytes(UTF_8);
        return writeVarint(utf8.length).writeBytes(utf8);
    }

    public int size() {
        return size;
    }

    public void clear() {
        size = 0;
    }

    /** The writer's own array, of which the first {@link #size} bytes count. */
    public byte[] array() {
        return bytes;
    }

    public byte[] toByteArray() {
        return Arrays.copyOf(bytes, size);
    }

    public ByteString toByteString() {
        return ByteString.copyFrom(bytes, 0, size);
    }

    private void reserve(int more) {
        if (bytes.length - size < more) {
            grow(more);
        }
    }

    private void grow(int more) {
        bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, more), bytes.length + (bytes.length >> 1)));
    }
}
