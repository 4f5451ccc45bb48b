package io.sapwood.ingest.xml;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;

/**
 * The value of the next node, gathered as UTF-8. Values lie end to end in slabs that are never written twice, so a
 * sink may keep them and yet none costs an object of its own.
 */
final class Utf8Value {
    private static final int SLAB_BYTES = 64 << 10;
    private static final int MAX_BYTES_PER_CHAR = 3;
    private static final int STEP_CHARS = 4_096;

    private byte[] slab = new byte[0];
    private char[] scratch = new char[64];
    private int start;
    private int end;

    /** The first half of a surrogate pair whose second half is yet to come, or 0. */
    private char high;

    int heapBytes() {
        return slab.length;
    }

    int length() {
        return end - start;
    }

    void append(String text) {
        if (scratch.length < Math.min(text.length(), STEP_CHARS)) {
            scratch = new char[STEP_CHARS];
        }
        for (int at = 0; at < text.length(); at += STEP_CHARS) {
            int count = Math.min(text.length() - at, STEP_CHARS);
            text.getChars(at, at + count, scratch, 0);
            encode(scratch, 0, count);
        }
    }

    void append(char[] chars, int offset, int length) {
        for (int at = 0; at < length; at += STEP_CHARS) {
            encode(chars, offset + at, Math.min(length - at, STEP_CHARS));
        }
    }

    boolean isWhitespace() {
        for (int i = start; i < end; i++) {
            if ((slab[i] & 0xFF) > ' ') {
                return false;
            }
        }
        return true;
    }

    /** Gives the value to the sink, and starts the next. */
    void emit(NodeSink sink, NodeKind kind, Name name) {
        if (high != 0) {
            throw illegal(high);
        }
        sink.leaf(kind, name, slab, start, end - start);
        start = end;
    }

    void discard() {
        end = start;
    }

    private void encode(char[] chars, int offset, int length) {
        reserve(MAX_BYTES_PER_CHAR * length + 1);
        byte[] out = slab;
        int i = offset;
        int stop = offset + length;
        while (i < stop) {
            if (high == 0) {
                int shift = end - i;
                for (char c; i < stop && (((c = chars[i]) >= ' ' && c < 0x80) || c == '\n'); i++) {
                    out[i + shift] = (byte) c;
                }
                end = i + shift;
            }
            if (i < stop) {
                encodeRare(chars[i++]);
            }
        }
    }

    private void encodeRare(char c) {
        if (high != 0) {
            if (!Character.isLowSurrogate(c)) {
                throw illegal(high);
            }
            int point = Character.toCodePoint(high, c);
            high = 0;
            slab[end++] = (byte) (0xF0 | (point >> 18));
            slab[end++] = continuation(point >> 12);
            slab[end++] = continuation(point >> 6);
            slab[end++] = continuation(point);
        } else if (Character.isHighSurrogate(c)) {
            high = c;
        } else if (!XmlCharacters.isLegal(c)) {
            throw illegal(c);
        } else if (c < 0x80) {
            slab[end++] = (byte) c;
        } else if (c < 0x800) {
            slab[end++] = (byte) (0xC0 | (c >> 6));
            slab[end++] = continuation(c);
        } else {
            slab[end++] = (byte) (0xE0 | (c >> 12));
            slab[end++] = continuation(c >> 6);
            slab[end++] = continuation(c);
        }
    }

    private static byte continuation(int bits) {
        return (byte) (0x80 | (bits & 0x3F));
    }

    private void reserve(int more) {
        if (slab.length - end < more) {
            int length = length();
            byte[] next = new byte[Math.max(Math.min(slab.length, SLAB_BYTES / 2) * 2, length + length / 2 + more)];
            System.arraycopy(slab, start, next, 0, length);
            slab = next;
            start = 0;
            end = length;
        }
    }

    private static SapwoodException illegal(char c) {
        return ErrorCode.MALFORMED_XML.error(XmlCharacters.illegal(c));
    }
}
