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
 * The characters of a document or resource. It never substitutes for a bad byte. It hands over everything before one
 * first, so that an earlier fault of the XML is the one reported.
 */
final class DecodingReader extends Reader {
    private static final int HEAD_BYTES = 1_024;
    private static final int BUFFER_SIZE = 16 << 10;
    private static final String CDATA_END = "]]>";
    private static final Pattern BLANKS_BEFORE_DECLARATION = Pattern.compile("[ \\t\\r\\n]++(?=<\\?xml\\s)");

    private final InputStream in;
    private final Encoding encoding;
    private final CharsetDecoder decoder;
    private final IntConsumer onBytes;
    private final int skippedLines;
    private final CharBuffer chars;
    private ByteBuffer bytes;
    private long bufferOffset;
    private boolean ended;
    private boolean flushed;
    private @Nullable SapwoodException fault;

    // The position after the last character that was decoded.
    private int line = 1;
    private long column = 1;
    private boolean afterCarriageReturn;

    /** {@code onBytes} hears of every read, and may refuse it by throwing. The caller closes the stream. */
    DecodingReader(InputStream in, @Nullable Charset requested, IntConsumer onBytes) throws IOException {
        this.in = in;
        this.onBytes = onBytes;
        byte[] head = new byte[HEAD_BYTES];
        int length = in.readNBytes(head, 0, HEAD_BYTES);
        onBytes.accept(length);
        refuseArchive(head);
        encoding = Encoding.detect(head, length, requested);
        decoder = encoding.charset().newDecoder();
        int mark = encoding.markBytes();
        bytes = ByteBuffer.wrap(head, mark, length - mark);
        chars = CharBuffer.allocate(length < HEAD_BYTES ? HEAD_BYTES : BUFFER_SIZE);

        Matcher blanks = BLANKS_BEFORE_DECLARATION.matcher(new String(head, mark, length - mark, encoding.charset()));
        if (blanks.lookingAt()) {
            decoder.decode(bytes, chars.limit(blanks.end()), false);
            inspect(0);
        }
        skippedLines = line - 1;
        chars.limit(0);
    }

    /** The blank lines before the XML declaration, which the parser never sees. */
    int skippedLines() {
        return skippedLines;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        while (chars.remaining() < CDATA_END.length() && fault == null && !flushed) {
            decode();
        }
        if (!chars.hasRemaining()) {
            if (fault != null) {
                throw fault;
            }
            return -1;
        }
        int count = Math.min(length, chars.remaining());
        // Woodstox sees a stray "]]>" only if one read brings all of it.
        for (int kept = 1; kept < CDATA_END.length() && count > 1 && chars.charAt(count - 1) == ']'; kept++) {
            count--;
        }
        chars.get(target, offset, count);
        return count;
    }

    private void decode() throws IOException {
        int start = chars.compact().position();
        CoderResult result = decoder.decode(bytes, chars, ended);
        if (result.isUnderflow() && ended) {
            flushed = decoder.flush(chars).isUnderflow();
        } else if (result.isUnderflow() && chars.position() == start) {
            fill();
        }
        inspect(start);
        if (result.isError() && fault == null) {
            fault = undecodable(result.length());
        }
        chars.flip();
    }

    /** Counts the lines of the new characters, and stops at the two that Woodstox looks for only in bytes. */
    private void inspect(int start) {
        char[] decoded = chars.array();
        int end = chars.position();
        int lineStart = start;
        int at = start;
        for (; at < end && decoded[at] < 0xFFFE; at++) {
            if (decoded[at] <= '\r' && (decoded[at] == '\n' || decoded[at] == '\r')) {
                boolean secondOfPair =
                        decoded[at] == '\n' && (at > start ? decoded[at - 1] == '\r' : afterCarriageReturn);
                line += secondOfPair ? 0 : 1;
                column = 1;
                lineStart = at + 1;
            }
        }
        column += at - lineStart;
        if (at < end) {
            fault = here(ErrorCode.MALFORMED_XML, XmlCharacters.illegal(decoded[at]));
            chars.position(at);
        } else if (end > start) {
            afterCarriageReturn = decoded[end - 1] == '\r';
        }
    }

    private void fill() throws IOException {
        bufferOffset += bytes.position();
        bytes = bytes.capacity() < chars.capacity()
                ? ByteBuffer.allocate(BUFFER_SIZE).put(bytes)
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
        return here(
                ErrorCode.BAD_ENCODING,
                "At byte offset " + (bufferOffset + at) + ", " + hex + " is not " + encoding.describe() + ". "
                        + Encoding.HOW_TO_STATE);
    }

    private SapwoodException here(ErrorCode code, String detail) {
        return code.error(detail, line, (int) Math.min(column, Integer.MAX_VALUE));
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
