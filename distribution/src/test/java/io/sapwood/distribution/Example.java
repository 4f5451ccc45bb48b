package io.sapwood.distribution;

import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One step of a page's examples.
 *
 * @param place the page and the line of its block
 * @param shown the output that the page shows for it, or null if the page does not say
 */
record Example(
        String place, Kind kind, String script, @Nullable String shown) {
    enum Kind {
        /** A script that ends. */
        COMMAND,
        /** A script that goes on in another terminal. What is shown is its first output. */
        KEEPS_RUNNING,
        /** No script, but what the latest one that keeps running prints next. */
        MORE_OUTPUT
    }

    private static final Pattern JSON_STRING_OR_SPACE = Pattern.compile("(\"(?:\\\\.|[^\"\\\\])*+\")|\\s+");

    /** Whether the page shows one of the command line's errors, so that the script may exit with a status. */
    boolean showsAnError() {
        return shown != null && shown.lines().anyMatch(line -> line.startsWith("sapwood: "));
    }

    /** Whether the output is the one shown. Space at its ends makes no difference, nor does the layout of JSON. */
    boolean shows(String output) {
        return shown == null || pattern().matcher(normalise(output)).matches();
    }

    /** Whether what is shown is a part of the output. A stream has other events in between, such as heartbeats. */
    boolean showsPartOf(String output) {
        return pattern().matcher(normalise(output)).find();
    }

    private Pattern pattern() {
        return Pattern.compile(Stream.of(normalise(shown == null ? "" : shown).split("…", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".*")));
    }

    private static String normalise(String text) {
        String lines = text.strip().lines().map(String::stripTrailing).collect(Collectors.joining("\n"));
        return lines.startsWith("{") ? JSON_STRING_OR_SPACE.matcher(lines).replaceAll("$1") : lines;
    }
}
