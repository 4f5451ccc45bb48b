package io.sapwood.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Buffers UTF-8 on its way to a stream, replacing some ASCII characters if asked to. For one thread. */
public final class Utf8Buffer {
    /** What to write in place of some ASCII characters. */
    public static final class Escapes {
        private final byte[][] byCode = new byte[256][];

        /** The function gives a character's replacement, or null to keep it. */
        public Escapes(IntFunction<@Nullable String> replacement) {
            for (int code = 0; code < 128; code++) {
                String escape = replacement.apply(code);
                if (escape != null) {
                    byCode[code] = escape.getBytes(UTF_8);
                }
            }
        }
    }

    private final OutputStream out;
    private final byte[] buffer;
    private int size;

    public Utf8Buffer(OutputStream out, int capacityBytes) {
        this.out = out;
        buffer = new byte[capacityBytes];
    }

    public void write(char ascii) throws IOException {
        if (size == buffer.length) {
            drain();
        }
        buffer[size++] = (byte) ascii;
    }

    public void write(String text) throws IOException {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 128) {
                byte[] rest = text.substring(i).getBytes(UTF_8);
                write(rest, 0, rest.length);
                return;
            }
            write(text.charAt(i));
        }
    }

    public void write(byte[] utf8, int offset, int length) throws IOException {
        int from = offset;
        int left = length;
        while (left > buffer.length - size) {
            int room = buffer.length - size;
            System.arraycopy(utf8, from, buffer, size, room);
            size += room;
            from += room;
            left -= room;
            drain();
        }
        System.arraycopy(utf8, from, buffer, size, left);
        size += left;
    }

    public void write(byte[] utf8, int offset, int length, Escapes escapes) throws IOException {
        int plainFrom = offset;
        int end = offset + length;
        for (int i = offset; i < end; i++) {
            byte[] escape = escapes.byCode[utf8[i] & 0xFF];
            if (escape != null) {
                write(utf8, plainFrom, i - plainFrom);
                write(escape, 0, escape.length);
                plainFrom = i + 1;
            }
        }
        write(utf8, plainFrom, end - plainFrom);
    }

    /** Hands what is buffered to the stream, which is not flushed. */
    public void drain() throws IOException {
        if (size > 0) {
            out.write(buffer, 0, size);
            size = 0;
        }
    }
}
