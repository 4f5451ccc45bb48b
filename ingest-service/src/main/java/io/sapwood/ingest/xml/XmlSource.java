package io.sapwood.ingest.xml;

import java.io.InputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * A document to parse.
 *
 * @param name its name in its collection, against which its system identifiers are resolved
 * @param bytes read to their end, and not closed
 * @param charset the encoding that the request names, if it does
 */
public record XmlSource(
        String name, InputStream bytes, @Nullable Charset charset, Notation notation) {
    public XmlSource(String name, InputStream bytes, @Nullable Charset charset) {
        this(name, bytes, charset, Notation.UNSTATED);
    }

    /** The same document, read through another stream. */
    public XmlSource through(InputStream other) {
        return new XmlSource(name, other, charset, notation);
    }
}
