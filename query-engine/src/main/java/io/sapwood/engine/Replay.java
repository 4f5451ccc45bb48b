package io.sapwood.engine;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.CRC32C;

/**
 * A stream that a result can be written to a second time. What the first attempt has sent already is not sent again, but
 * checked to be the same.
 */
final class Replay extends OutputStream {
    private final OutputStream out;
    private final CRC32C checksum = new CRC32C();
    private long written;
    private long sent;
    private long sentChecksum;

    Replay(OutputStream out) {
        this.out = out;
    }

    void startAgain() {
        sent = written;
        sentChecksum = checksum.getValue();
        written = 0;
        checksum.reset();
    }

    @Override
    public void write(int oneByte) throws IOException {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        int known = (int) Math.max(0, Math.min(length, sent - written));
        checksum.update(bytes, offset, known);
        if (known > 0 && written + known == sent && checksum.getValue() != sentChecksum) {
            throw differs();
        }
        checksum.update(bytes, offset + known, length - known);
        written += length;
        if (known < length) {
            out.write(bytes, offset + known, length - known);
        }
    }

    /** Throws if the second attempt has ended short of the first. */
    void finish() {
        if (written < sent) {
            throw differs();
        }
    }

    private static SapwoodException differs() {
        return ErrorCode.QUERY_TOO_LARGE.error(
                "The query had to be evaluated again after a part of its result had been sent, and "
                        + "that part came out in another order. Give it an \"order by\", or run it with \"indexes\": false.");
    }
}
