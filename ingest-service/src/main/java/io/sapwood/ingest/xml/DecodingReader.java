package io.sapwood.ingest.xml;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The characters of a document or resource. It never substitutes for a bad byte, and hands over everything before
 * one first, so that the parser's position is that of the fault.
 */
final class DecodingReader extends Reader {
    private static final int HEAD_BYTES = 1_024;
    private static final int BUFFER_BYTES = 16 << 10;
    private static final Pattern BLANKS_BEFORE_DECLARATION = Pattern.compile("[ \\t\\r\\n]++(?=<\\?xml\\s)");
    private static final Pattern LINE_END = Pattern.compile("\\r\\n?|\\n");

    private final InputStream in;
    private final Encoding encoding;
    private final CharsetDecoder decoder;
    private final IntConsumer onBytes;
    private final int skippedLines;
    private ByteBuffer bytes;
    private long bufferOffset;
    private boolean ended;
    private boolean flushed;
    private int heldChar = -1;
    private @Nullable SapwoodException fault;

    /** {@code onBytes} hears of every read, and may refuse it by throwing. The caller closes the stream. */
    DecodingReader(InputStream in, @Nullable Charset requested, IntConsumer onBytes) throws IOException {
        this.in = in;
        this.onBytes = onBytes;
        byte[] head = new byte[HEAD_BYTES];
        int length = in.readNBytes(head, 0, HEAD_BYTES);
        onBytes.accept(length);
        refuseArchive(head);
        ended = length < HEAD_BYTES;
        encoding = Encoding.detect(head, length, requested);
        decoder = encoding.charset().newDecoder();
        int mark = encoding.markBytes();
        bytes = ByteBuffer.wrap(head, mark, length - mark);

        Matcher blanks = BLANKS_BEFORE_DECLARATION.matcher(new String(head, mark, length - mark, encoding.charset()));
        if (blanks.lookingAt()) {
            decoder.decode(bytes, CharBuffer.allocate(blanks.end()), false);
            skippedLines = (int) LINE_END.matcher(blanks.group()).results().count();
        } else {
            skippedLines = 0;
        }
    }

    /** The blank lines before the XML declaration, which the parser never sees. */
    int skippedLines() {
        return skippedLines;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        if (heldChar >= 0) {
            target[offset] = (char) heldChar;
            heldChar = -1;
            return 1;
        }
        if (length > 1) {
            return decode(target, offset, length);
        }
        // A decoder cannot give half of a surrogate pair.
        char[] pair = new char[2];
        int count = decode(pair, 0, 2);
        target[offset] = pair[0];
        heldChar = count == 2 ? pair[1] : -1;
        return Math.min(count, 1);
    }

    private int decode(char[] target, int offset, int length) throws IOException {
        CharBuffer chars = CharBuffer.wrap(target, offset, length);
        while (chars.position() == offset) {
            if (fault != null) {
                throw fault;
            }
            if (flushed) {
                return -1;
            }
            CoderResult result = decoder.decode(bytes, chars, ended);
            if (result.isError()) {
                fault = undecodable(result.length());
            } else if (result.isUnderflow() && ended) {
                flushed = decoder.flush(chars).isUnderflow();
            } else if (chars.position() == offset) {
                fill();
            }
        }
        for (int i = offset, end = chars.position(); i < end; i++) {
            // Woodstox looks for these two only in the bytes that it decodes itself.
            if (target[i] >= 0xFFFE) {
                fault = ErrorCode.MALFORMED_XML.error(XmlCharacters.illegal(target[i]));
                return i > offset ? i - offset : decode(target, offset, length);
            }
        }
        return chars.position() - offset;
    }

    private void fill() throws IOException {
        bufferOffset += bytes.position();
        bytes = bytes.capacity() < BUFFER_BYTES
                ? ByteBuffer.allocate(BUFFER_BYTES).put(bytes)
                : bytes.compact();
        int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
        if (count < 0) {
            ended = true;
        } else {
            onBytes.accept(count);
            bytes.position(bytes.position() + count);
        }
        bytes.flip();
    }

    private SapwoodException undecodable(int length) {
        int at = bytes.position();
        String hex = HexFormat.ofDelimiter(" ").withUpperCase().formatHex(bytes.array(), at, at + length);
        return ErrorCode.BAD_ENCODING.error("At byte offset " + (bufferOffset + at) + ", " + hex + " is not "
                + encoding.describe() + ". " + Encoding.HOW_TO_STATE);
    }

    private static void refuseArchive(byte[] head) {
        int first = ByteBuffer.wrap(head).getInt();
        if (first >>> 16 == 0x1F8B) {
            throw ErrorCode.MALFORMED_XML.error(
                    "This is gzip data, not XML. Send it with Content-Encoding: gzip, or unpack it.", 1, 1);
        }
        if (first == 0x504B0304) {
            throw ErrorCode.MALFORMED_XML.error(
                    "This is a zip archive, not XML. POST it to the collection's documents, or unpack it.", 1, 1);
        }
    }

    @Override
    public void close() {}
}
