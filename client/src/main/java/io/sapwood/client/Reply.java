package io.sapwood.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.impl.io.ChunkedInputStream;

/**
 * The bytes of a reply, as they arrive. It holds a connection until it has been read to its end or closed. One thread reads
 * it, and any may close it. If the reply fails midway, reading throws {@link Failure}, so a part cannot pass for the whole.
 */
public final class Reply extends InputStream {
    /** Takes the connection back. */
    interface Ending {
        void end(boolean complete);
    }

    private final Transport transport;
    private final ClassicHttpResponse response;
    private final InputStream body;
    private final Ending ending;
    private final AtomicBoolean ended = new AtomicBoolean();
    private boolean complete;

    Reply(Transport transport, ClassicHttpResponse response, Ending ending) throws IOException {
        this.transport = transport;
        this.response = response;
        this.ending = ending;
        body = response.getEntity() == null
                ? InputStream.nullInputStream()
                : response.getEntity().getContent();
    }

    /** The version of the document that this is, or 0 if it is something else. */
    public long version() {
        String tag = header("ETag");
        return tag.matches("\"\\d{1,18}\"") ? Long.parseLong(tag.substring(1, tag.length() - 1)) : 0;
    }

    /** Reads the rest as UTF-8, and closes this. */
    public String text() {
        return new String(readAllBytes(), UTF_8);
    }

    /** Reads the rest, and closes this. */
    @Override
    public byte[] readAllBytes() {
        try (this) {
            return super.readAllBytes();
        } catch (IOException e) {
            throw broken(e);
        }
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] target, int offset, int length) {
        if (complete) {
            return -1;
        } else if (ended.get()) {
            throw Failure.of(Failure.CLOSED, "The reply is closed.");
        }
        try {
            int count = body.read(target, offset, length);
            if (count < 0) {
                checkTrailers();
                complete = true;
                end(true);
            }
            return count;
        } catch (IOException e) {
            throw broken(e);
        }
    }

    /** Before the end, this hangs up, which stops the server's work on it. */
    @Override
    public void close() {
        end(false);
    }

    /** Reads the rest, which is an empty object if there is none, and closes this. */
    Json json() {
        byte[] bytes = readAllBytes();
        try {
            return bytes.length == 0 ? new Json(Map.of()) : Json.parse(new ByteArrayInputStream(bytes));
        } catch (IOException e) {
            throw broken(e);
        }
    }

    /** Throws the problem, and closes this, unless the status is one of success. */
    Reply successful() {
        int status = response.getCode();
        if (status / 100 == 2) {
            return this;
        } else if (header("Content-Type").startsWith("application/problem+json")) {
            throw Failure.of(json());
        }
        close();
        throw Failure.of(new Json(Map.of(
                "status", status,
                "code", "http-" + status,
                "detail", transport.url() + " answered \"" + response.getReasonPhrase() + "\".")));
    }

    long retryAfterMs() {
        String seconds = header("Retry-After");
        return !seconds.isEmpty() && seconds.matches("\\d{1,2}") ? 1_000 * Long.parseLong(seconds) : 0;
    }

    /** Closes this, and gives the failure to throw. */
    Failure broken(IOException cause) {
        close();
        return transport.broken(cause);
    }

    private void checkTrailers() throws IOException {
        if (body instanceof ChunkedInputStream chunks) {
            for (Header trailer : chunks.getFooters()) {
                if (trailer.getName().equalsIgnoreCase("Sapwood-Problem")) {
                    close();
                    throw Failure.of(Json.parse(new String(Base64.getDecoder().decode(trailer.getValue()), UTF_8)));
                }
            }
        }
    }

    private void end(boolean whole) {
        if (ended.compareAndSet(false, true)) {
            ending.end(whole);
        }
    }

    private String header(String name) {
        Header header = response.getFirstHeader(name);
        return header == null ? "" : header.getValue();
    }
}
