package io.sapwood.store.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.block.Block;

/** The values that the numeric index holds: decimal and exponent forms of xs:double, with any space around them. */
public final class Numbers {
    /** A longer value is never taken for a number. */
    public static final int MAX_BYTES = 64;

    /** So many digits, and ten to their number, are exact as doubles. The quotient of two such is rounded correctly. */
    private static final int EXACT_DIGITS = 15;

    private Numbers() {}

    /** Whether the index holds the row as a number. Some values that cast, such as INF, are not held. */
    public static boolean isNumber(Block block, int row) {
        return isNumber(block.image(), block.valueOffset(row), block.valueOffset(row + 1));
    }

    private static boolean isNumber(byte[] bytes, int from, int end) {
        if (end - from > MAX_BYTES) {
            return false;
        }
        int start = skipSign(bytes, skipSpace(bytes, from, end), end);
        int at = skipDigits(bytes, start, end);
        int digits = at - start;
        if (at < end && bytes[at] == '.') {
            at = skipDigits(bytes, at + 1, end);
            digits = at - start - 1;
        }
        if (digits > 0 && at < end && (bytes[at] | 0x20) == 'e') {
            int exponent = skipSign(bytes, at + 1, end);
            at = skipDigits(bytes, exponent, end);
            digits = at - exponent;
        }
        return digits > 0 && skipSpace(bytes, at, end) == end;
    }

    /** The value of a row that {@link #isNumber}. */
    public static double value(Block block, int row) {
        return parse(block.image(), block.valueOffset(row), block.valueOffset(row + 1));
    }

    /** The number that some UTF-8 is, or NaN if it has none of these forms. */
    public static double parse(byte[] utf8, int from, int to) {
        long digits = 0;
        long scale = 0;
        int at = from;
        for (; at < to && at - from < EXACT_DIGITS; at++) {
            if (utf8[at] >= '0' && utf8[at] <= '9') {
                digits = 10 * digits + utf8[at] - '0';
                scale *= 10;
            } else if (utf8[at] == '.' && scale == 0 && at > from) {
                scale = 1;
            } else {
                break;
            }
        }
        if (at == to && from < to) {
            return (double) digits / Math.max(scale, 1);
        }
        return isNumber(utf8, from, to) ? Double.parseDouble(new String(utf8, from, to - from, UTF_8)) : Double.NaN;
    }

    /** The bits of a double, arranged so that their unsigned order is the numeric one. Both zeros are the same. */
    static long sortable(double value) {
        long bits = Double.doubleToLongBits(value + 0.0);
        return bits < 0 ? ~bits : bits | Long.MIN_VALUE;
    }

    /** The first offset from {@code from} on that has no white space, or {@code end}. */
    public static int skipSpace(byte[] bytes, int from, int end) {
        int at = from;
        while (at < end && bytes[at] >= 0 && bytes[at] <= ' ') {
            at++;
        }
        return at;
    }

    private static int skipSign(byte[] bytes, int at, int end) {
        return at < end && (bytes[at] == '+' || bytes[at] == '-') ? at + 1 : at;
    }

    private static int skipDigits(byte[] bytes, int from, int end) {
        int at = from;
        while (at < end && bytes[at] >= '0' && bytes[at] <= '9') {
            at++;
        }
        return at;
    }
}
