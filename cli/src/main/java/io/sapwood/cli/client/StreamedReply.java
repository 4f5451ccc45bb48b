package io.sapwood.cli.client;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.util.Base64;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.impl.io.ChunkedInputStream;

/** A body that may fail after its start. The server then names the problem in a trailer, which is thrown at the end. */
final class StreamedReply extends FilterInputStream {
    private final ChunkedInputStream chunks;

    StreamedReply(ChunkedInputStream chunks) {
        super(chunks);
        this.chunks = chunks;
    }

    static void askForProblem(HttpRequest request) {
        request.setHeader("TE", "trailers");
        request.setHeader("Connection", "TE");
        request.setHeader("Prefer", "problem-trailer");
    }

    @Override
    public int read() throws IOException {
        return checked(chunks.read());
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        return checked(chunks.read(target, offset, length));
    }

    private int checked(int result) throws IOException {
        if (result < 0) {
            for (Header trailer : chunks.getFooters()) {
                if (trailer.getName().equalsIgnoreCase("Sapwood-Problem")) {
                    throw Failure.of(Json.parse(
                            new ByteArrayInputStream(Base64.getDecoder().decode(trailer.getValue()))));
                }
            }
        }
        return result;
    }
}
