package io.sapwood.mirror.table;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Which strings are numbers, in Java and in SQL. */
public final class NumberSyntax {
    /** No two ways match one string, so a long one that fails does so in linear time. */
    private static final Pattern FORM = Pattern.compile(
            "^[ \\t\\n\\r]*([+-]?(([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][+-]?[0-9]+)?|INF)|NaN)[ \\t\\n\\r]*$");

    private NumberSyntax() {}

    /** The string as an {@code xs:double}, or null if it is none. */
    public static @Nullable Double parse(String text) {
        return mayBeNumber(text) && FORM.matcher(text).matches()
                ? Double.valueOf(text.replace("INF", "Infinity"))
                : null;
    }

    /** The same in SQL. */
    public static Sql parse(Sql text) {
        return Sql.of(
                "case when %s ~ %s then cast(replace(%s, 'INF', 'Infinity') as double precision) end",
                text, Sql.bound(FORM.pattern()), text);
    }

    /** Spares most texts the pattern. */
    private static boolean mayBeNumber(String text) {
        for (int at = 0; at < text.length(); at++) {
            char first = text.charAt(at);
            if (first > ' ') {
                return first <= '9' || text.startsWith("INF", at) || text.startsWith("NaN", at);
            }
        }
        return false;
    }
}
