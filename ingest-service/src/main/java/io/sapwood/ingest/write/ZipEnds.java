package io.sapwood.ingest.write;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.ZipException;

/**
 * The bytes of a zip archive, with a check of how they start and end. ZipInputStream takes anything but a file's header for
 * the end, and so would take a cut archive, or none, for a whole one.
 */
final class ZipEnds extends BlockInputStream {
    private static final int HEADER_SIGNATURE = 0x04034B50;
    private static final int END_SIGNATURE = 0x06054B50;
    private static final int MAX_END_RECORD_BYTES = 22 + 0xFFFF;
    /** Where the record that ends an archive has its count of files. */
    private static final int COUNT_AT = 10;

    private static final int COUNT_ELSEWHERE = 0xFFFF;

    private final InputStream in;
    /** The last bytes that were read, up to its position. */
    private final ByteBuffer tail =
            ByteBuffer.allocate(2 * MAX_END_RECORD_BYTES).order(ByteOrder.LITTLE_ENDIAN);

    ZipEnds(InputStream in) {
        this.in = in;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        int count = in.read(target, offset, Math.min(length, MAX_END_RECORD_BYTES));
        if (tail.remaining() < count) {
            tail.flip().position(tail.limit() - MAX_END_RECORD_BYTES).compact();
        }
        boolean atStart = tail.position() < Integer.BYTES;
        tail.put(target, offset, Math.max(count, 0));
        if (atStart
                && tail.position() >= Integer.BYTES
                && tail.getInt(0) != HEADER_SIGNATURE
                && tail.getInt(0) != END_SIGNATURE) {
            throw new ZipException("it does not start as one. To store one document, PUT it under its name");
        }
        return count;
    }

    /** Reads the rest, which must end with a directory of so many entries. */
    void requireEnd(long entries) throws IOException {
        transferTo(OutputStream.nullOutputStream());
        int first = Math.max(0, tail.position() - MAX_END_RECORD_BYTES);
        int at = tail.position() - COUNT_AT - Character.BYTES;
        while (at >= first && tail.getInt(at) != END_SIGNATURE) {
            at--;
        }
        if (at < first) {
            throw new ZipException("it ends before its directory");
        }
        int listed = tail.getChar(at + COUNT_AT);
        if (listed != COUNT_ELSEWHERE && listed != (entries & 0xFFFF)) {
            throw new ZipException("it lists " + listed + " files, and " + entries + " were found");
        }
    }
}
