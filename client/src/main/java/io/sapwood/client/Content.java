package io.sapwood.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** What to store as a document or a resource. It is streamed, and read again if the request is repeated. Immutable. */
public final class Content {
    private final Request.Body body;
    private final Fields parameters;
    private final @Nullable Charset encoding;
    private final boolean gzipped;

    private Content(Request.Body body, Fields parameters, @Nullable Charset encoding, boolean gzipped) {
        this.body = body;
        this.parameters = parameters;
        this.encoding = encoding;
        this.gzipped = gzipped;
    }

    /** Text, which is sent as UTF-8. A document is read so whatever encoding it declares. */
    public static Content of(String text) {
        return writtenBy(out -> out.write(text.getBytes(UTF_8))).encoding(UTF_8);
    }

    /** A file of any size. It must not change until the request has returned. */
    public static Content of(Path file) {
        return writtenBy(out -> Files.copy(file, out));
    }

    /** Bytes that are made while they are sent, on the thread that makes the request. */
    public static Content writtenBy(Request.Body body) {
        return new Content(body, Fields.NONE, null, false);
    }

    /** One of {@code xml}, {@code json}, {@code jsonl}, {@code csv} and {@code tsv}, where the document's name does not tell. */
    public Content format(String format) {
        return new Content(body, parameters.with("format", format), encoding, gzipped);
    }

    /** The encoding of a document's bytes, where they do not declare it. */
    public Content encoding(Charset charset) {
        return new Content(body, parameters, charset, gzipped);
    }

    /** Says that a document's bytes are compressed with gzip. */
    public Content gzipped() {
        return new Content(body, parameters, encoding, true);
    }

    /** Has a document stored only if it is valid by this resource of the collection. */
    public Content validatedBy(String schema) {
        return new Content(body, parameters.with("validate", schema), encoding, gzipped);
    }

    Request addTo(Request request) {
        return parameters
                .asParametersOf(request)
                .header("Content-Encoding", gzipped ? "gzip" : null)
                .body("application/octet-stream" + (encoding == null ? "" : "; charset=" + encoding.name()), body);
    }
}
