package io.sapwood.model.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.error.FormatException;

/** Reads what a {@link ByteWriter} wrote. Whatever the bytes, it gives a value or {@link FormatException.Corrupt}. */
public final class ByteReader {
    private final byte[] bytes;
    private int position;

    public ByteReader(byte[] bytes) {
        this(bytes, 0);
    }

    public ByteReader(byte[] bytes, int position) {
        this.bytes = bytes;
        this.position = position;
    }

    public int position() {
        return position;
    }

    public int remaining() {
        return bytes.length - position;
    }

    public int readByte() {
        return bytes[skip(1)] & 0xFF;
    }

    public long readFixed(int width) {
        long value = 0;
        for (int at = skip(width); at < position; at++) {
            value = (value << 8) | (bytes[at] & 0xFF);
        }
        return value;
    }

    public long readVarint() {
        long value = 0;
        for (int shift = 0; shift < 64 && position < bytes.length; shift += 7) {
            byte next = bytes[position++];
            value |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return value;
            }
        }
        throw new FormatException.Corrupt("The integer before byte " + position + " has no end");
    }

    public long readSigned() {
        long value = readVarint();
        return (value >>> 1) ^ -(value & 1);
    }

    /** A varint from 0 to {@code max}. */
    public int readInt(int max) {
        long value = readVarint();
        if (value < 0 || value > max) {
            throw new FormatException.Corrupt(
                    "The integer before byte " + position + " is " + value + ", not 0 to " + max);
        }
        return (int) value;
    }

    public int readInt() {
        return readInt(Integer.MAX_VALUE);
    }

    /** The count of things that follow, each at least a byte long. It is safe to allocate for. */
    public int readCount() {
        return readInt(remaining());
    }

    public String readString() {
        int length = readCount();
        return new String(bytes, skip(length), length, UTF_8);
    }

    /** Passes over bytes, and gives the position of the first. */
    public int skip(int length) {
        if (length > remaining()) {
            throw new FormatException.Corrupt("The data ends early, at byte " + bytes.length);
        }
        position += length;
        return position - length;
    }
}
