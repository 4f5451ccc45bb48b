package io.sapwood.cli.terminal;

/** Text for people. */
public final class Text {
    private Text() {}

    /** One line that cannot steer a terminal: blanks become spaces, other controls U+FFFD. The length stays. */
    public static String line(String text) {
        return replaceControls(text, false);
    }

    /** Like {@link #line}, but keeps line feeds and tabs. */
    public static String lines(String text) {
        return replaceControls(text, true);
    }

    /** The columns that a terminal gives the text: none for combining marks, two for East Asian scripts and emoji. */
    public static int width(String text) {
        int width = 0;
        for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
            int c = text.codePointAt(i);
            if (Character.getType(c) != Character.NON_SPACING_MARK) {
                width += isWide(c) ? 2 : 1;
            }
        }
        return width;
    }

    /** Such as "1 document" and "1,024 documents". */
    public static String count(long count, String noun) {
        return number(count) + " " + noun + (count == 1 ? "" : "s");
    }

    public static String number(long number) {
        StringBuilder digits = new StringBuilder(Long.toString(number));
        for (int i = digits.length() - 3; i > 0; i -= 3) {
            digits.insert(i, ',');
        }
        return digits.toString();
    }

    public static String size(long bytes) {
        if (bytes < 1_000) {
            return count(bytes, "byte");
        }
        return bytes < 1_000_000 ? tenths(bytes / 1e3) + " kB" : tenths(bytes / 1e6) + " MB";
    }

    public static String tenths(double value) {
        long tenths = Math.round(value * 10);
        return number(tenths / 10) + "." + tenths % 10;
    }

    private static String replaceControls(String text, boolean keepLayout) {
        char[] chars = text.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            char c = chars[i];
            if (c == '\n' || c == '\t' || c == '\r') {
                chars[i] = keepLayout && c != '\r' ? c : ' ';
            } else if (Character.isISOControl(c) || isDirectionOverride(c)) {
                chars[i] = 0xFFFD;
            }
        }
        return new String(chars);
    }

    private static boolean isDirectionOverride(char c) {
        return (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    }

    private static boolean isWide(int c) {
        return (c >= 0x1100 && c <= 0x115F)
                || (c >= 0x2E80 && c <= 0xA4CF)
                || (c >= 0xAC00 && c <= 0xD7A3)
                || (c >= 0xF900 && c <= 0xFAFF)
                || (c >= 0xFF00 && c <= 0xFF60)
                || (c >= 0x1F300 && c <= 0x1FAFF)
                || (c >= 0x20000 && c <= 0x3FFFD);
    }
}
