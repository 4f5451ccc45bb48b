package io.sapwood.query.route;

import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.OutputStream;

/** A reply that is held back whole, so that it never waits for the client and can still be thrown away. */
final class ShortReply extends OutputStream {
    private static final int MAX_BYTES = 64 << 10;

    private final Buffer bytes = Buffer.buffer();

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] source, int offset, int length) throws IOException {
        if (length > MAX_BYTES - bytes.length()) {
            throw new IOException("The reply is not short");
        }
        bytes.appendBytes(source, offset, length);
    }

    Buffer bytes() {
        return bytes;
    }
}
