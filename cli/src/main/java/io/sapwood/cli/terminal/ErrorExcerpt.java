package io.sapwood.cli.terminal;

import io.sapwood.client.Failure;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;

/** The piece of an input around an error, with a caret under the place. */
public final class ErrorExcerpt {
    private static final int CHARS_EACH_SIDE = 36;

    private ErrorExcerpt() {}

    public static String of(String input, Failure failure) {
        try {
            return input.isEmpty() ? "" : of(new StringReader(input), failure);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Two lines, or nothing if the input has no such place. Holds only the excerpt, however long the line is. */
    public static String of(Reader input, Failure failure) throws IOException {
        int line = failure.line();
        int column = failure.column();
        // A place in a module or a stylesheet is not in what was sent.
        if (line < 1 || column < 1 || failure.detail().startsWith("In the resource \"")) {
            return "";
        }
        Reader reader = new BufferedReader(input);
        int c = reader.read();
        for (int current = 1; current < line; ) {
            if (c < 0) {
                return "";
            }
            int next = reader.read();
            if (c == '\n' || (c == '\r' && next != '\n')) {
                current++;
            }
            c = next;
        }
        StringBuilder before = new StringBuilder(column > CHARS_EACH_SIDE + 1 ? "…" : "");
        StringBuilder after = new StringBuilder();
        for (int at = 1; c >= 0 && c != '\n' && c != '\r'; at++, c = reader.read()) {
            if (after.length() == CHARS_EACH_SIDE) {
                after.append('…');
                break;
            }
            if (at >= column - CHARS_EACH_SIDE) {
                (at < column ? before : after).append((char) c);
            }
        }
        String head = Text.line(before.toString());
        return "  " + head + Text.line(after.toString()) + "\n  " + " ".repeat(Text.width(head)) + "^\n";
    }
}
