package io.sapwood.engine;

import java.util.regex.Pattern;

/** A rough reading of a query, good enough for advice. */
final class QueryText {
    private static final int MAX_CHARS = 64 << 10;
    private static final Pattern NO_CODE = Pattern.compile("\"[^\"]*+\"|'[^']*+'|\\(:(?s:.{0,1000}?):\\)");

    private QueryText() {}

    /** Its start, without strings and comments. */
    static String code(String query) {
        return NO_CODE.matcher(query.substring(0, Math.min(query.length(), MAX_CHARS)))
                .replaceAll("''");
    }
}
