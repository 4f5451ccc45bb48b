package io.sapwood.cli.shell;

import io.sapwood.client.Failure;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Tells a query that is only begun from one that is whole or wrong. Counting brackets cannot, as {@code for $x in //a} has none
 * and {@code <a>don't</a>} has an odd quote, so the server's parser is asked.
 */
final class UnfinishedQueries {
    /** No query ends with it, so nothing is ever evaluated, and the parser complains about it only if it gets that far. */
    private static final String STOP = "\n;";

    private static final String WHOLE = "no further input expected";

    /** These are reported where the string, comment or tag begins. */
    private static final Pattern LEFT_OPEN =
            Pattern.compile("Unmatched quote|Unclosed|end of input|not properly terminated|No closing");

    private UnfinishedQueries() {}

    /** The parser is given a text, and throws its {@link Failure}. */
    static boolean includes(String query, Consumer<String> parser) {
        try {
            parser.accept(query + STOP);
            return false;
        } catch (Failure failure) {
            long stopLine = (query + STOP).lines().count();
            return failure.code().equals("XPST0003")
                    && !failure.detail().contains(WHOLE)
                    && (failure.line() >= stopLine
                            || LEFT_OPEN.matcher(failure.detail()).find());
        }
    }
}
