package io.sapwood.store.value;

import io.sapwood.model.block.Block;

/** The values that the numeric index holds: decimal and exponent forms of xs:double, with any space around them. */
public final class Numbers {
    private static final int MAX_BYTES = 64;

    private Numbers() {}

    /** Whether the index holds the row as a number. Some values that cast, such as INF, are not held. */
    public static boolean isNumber(Block block, int row) {
        byte[] bytes = block.image();
        int end = block.valueOffset(row) + block.valueLength(row);
        if (block.valueLength(row) > MAX_BYTES) {
            return false;
        }
        int start = skipSign(bytes, skipSpace(bytes, block.valueOffset(row), end), end);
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
        return Double.parseDouble(block.value(row));
    }

    /** The bits of a double, arranged so that their unsigned order is the numeric one. Both zeros are the same. */
    static long sortable(double value) {
        long bits = Double.doubleToLongBits(value + 0.0);
        return bits < 0 ? ~bits : bits | Long.MIN_VALUE;
    }

    static int skipSpace(byte[] bytes, int from, int end) {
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
