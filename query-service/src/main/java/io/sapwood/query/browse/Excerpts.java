package io.sapwood.query.browse;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.block.Block;
import java.util.regex.Pattern;

/** The starts of values, of which one may have many megabytes. */
final class Excerpts {
    private static final Pattern WHITESPACE = Pattern.compile("[ \t\r\n]+");

    private Excerpts() {}

    /** At most so many bytes of a row's value, ending with a whole character. */
    static String of(Block block, int row, int bytes) {
        int start = block.valueOffset(row);
        int length = Math.min(bytes, block.valueLength(row));
        while (length > 0 && length < block.valueLength(row) && (block.image()[start + length] & 0xC0) == 0x80) {
            length--;
        }
        return new String(block.image(), start, length, UTF_8);
    }

    /** With one space for each run of whitespace, and none at the ends. */
    static String normalized(CharSequence text) {
        return WHITESPACE.matcher(text).replaceAll(" ").trim();
    }
}
