package io.sapwood.ingest.write;

import java.io.IOException;
import java.io.InputStream;

/** A stream that is defined by how it reads into an array. Closing it does nothing. */
public abstract class BlockInputStream extends InputStream {
    protected BlockInputStream() {}

    @Override
    public abstract int read(byte[] target, int offset, int length) throws IOException;

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }
}
