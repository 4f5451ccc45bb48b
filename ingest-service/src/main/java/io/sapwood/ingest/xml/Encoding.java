package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.error.ErrorCode;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The encoding of a document or resource, and why it is taken to be that.
 *
 * <p>A byte-order mark outranks the request's charset, which outranks the XML declaration, as in RFC 7303.
 *
 * @param markBytes the length of the byte-order mark
 */
record Encoding(Charset charset, Evidence evidence, int markBytes) {
    enum Evidence {
        FIRST_BYTES,
        REQUEST,
        DECLARATION,
        NONE
    }

    static final String HOW_TO_STATE = "State its real encoding: in the XML declaration, with --encoding, or as the"
            + " charset of the request's Content-Type.";

    private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
    private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
    private static final int EBCDIC_DECLARATION = 0x4C6FA794;
    private static final Pattern DECLARATION =
            Pattern.compile("[\\s\\x85]*+<\\?xml\\s[^>]*?encoding\\s*+=\\s*+(.)([A-Za-z][\\w.-]*+)\\1");

    /** Judges by the first {@code length} bytes of the input. */
    static Encoding detect(byte[] head, int length, @Nullable Charset requested) {
        int first = length < 4 ? -1 : ByteBuffer.wrap(head).getInt();
        Encoding marked = byMark(first);
        if (marked != null) {
            return marked;
        }
        Charset wide = byZeros(first);
        // "UTF-16" and "UTF-32" leave the order of bytes open.
        if (wide != null && (requested == null || wide.name().startsWith(requested.name()))) {
            return new Encoding(wide, Evidence.FIRST_BYTES, 0);
        }
        if (requested != null) {
            return new Encoding(requested, Evidence.REQUEST, 0);
        }
        Charset family = first == EBCDIC_DECLARATION ? XmlParser.charset("IBM037") : ISO_8859_1;
        Matcher declaration = DECLARATION.matcher(new String(head, 0, length, family));
        if (!declaration.lookingAt()) {
            return new Encoding(UTF_8, Evidence.NONE, 0);
        }
        if (!Charset.isSupported(declaration.group(2))) {
            throw ErrorCode.BAD_ENCODING.error(
                    "There is no encoding \"" + declaration.group(2) + "\", which the XML declaration names. "
                            + HOW_TO_STATE,
                    1,
                    1);
        }
        Charset declared = Charset.forName(declaration.group(2));
        if (!new String(head, 0, declaration.end(), declared).contains("<?xml")) {
            throw ErrorCode.BAD_ENCODING.error(
                    "The XML declaration says " + declaration.group(2) + ", but is not itself written in it. "
                            + HOW_TO_STATE,
                    1,
                    1);
        }
        return new Encoding(declared, Evidence.DECLARATION, 0);
    }

    private static @Nullable Encoding byMark(int first) {
        if (first == 0x0000FEFF || first == 0xFFFE0000) {
            return new Encoding(first == 0x0000FEFF ? UTF_32BE : UTF_32LE, Evidence.FIRST_BYTES, 4);
        }
        if (first >>> 16 == 0xFEFF || first >>> 16 == 0xFFFE) {
            return new Encoding(first >>> 16 == 0xFEFF ? UTF_16BE : UTF_16LE, Evidence.FIRST_BYTES, 2);
        }
        return first >>> 8 == 0xEFBBBF ? new Encoding(UTF_8, Evidence.FIRST_BYTES, 3) : null;
    }

    /** XML starts with a character of ASCII, whose zero bytes show a wide encoding and its order. */
    private static @Nullable Charset byZeros(int first) {
        if (first >>> 8 == 0) {
            return UTF_32BE;
        }
        if (first << 8 == 0) {
            return UTF_32LE;
        }
        if (first >>> 24 == 0) {
            return UTF_16BE;
        }
        return (first & 0x00FF0000) == 0 ? UTF_16LE : null;
    }

    /** Such as "UTF-8, which the XML declaration names". */
    String describe() {
        return charset.name()
                + switch (evidence) {
                    case FIRST_BYTES -> ", which the first bytes show";
                    case REQUEST -> ", which the request names";
                    case DECLARATION -> ", which the XML declaration names";
                    case NONE -> ", and no other encoding is declared";
                };
    }
}
