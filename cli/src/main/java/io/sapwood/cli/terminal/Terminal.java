package io.sapwood.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.Reader;

/** The standard streams, in UTF-8, and which of them a person is watching. */
public final class Terminal {
    /** Standard output takes no more. */
    public static final class OutputFailure extends RuntimeException {
        private static final long serialVersionUID = 1;

        OutputFailure(IOException cause) {
            super(cause.getMessage(), cause);
        }

        /** Whether the reader of a pipe has had enough, as {@code head} does. */
        public boolean isBrokenPipe() {
            return String.valueOf(getMessage()).contains("Broken pipe");
        }
    }

    private final InputStream in;
    private final OutputStream out;
    private final PrintStream err;
    private final boolean outWatched;
    private final boolean errWatched;
    private String status = "";

    public Terminal(InputStream in, OutputStream out, OutputStream err, boolean outWatched, boolean errWatched) {
        this.in = in;
        this.out = new BufferedOutputStream(out, 1 << 16);
        this.err = new PrintStream(err, true, UTF_8);
        this.outWatched = outWatched;
        this.errWatched = errWatched;
    }

    /** The process's own streams. Java cannot tell for one stream whether it is a terminal, so the launcher says. */
    public static Terminal ofProcess() {
        return new Terminal(
                System.in,
                new FileOutputStream(FileDescriptor.out),
                new FileOutputStream(FileDescriptor.err),
                Boolean.getBoolean("sapwood.stdout.terminal"),
                Boolean.getBoolean("sapwood.stderr.terminal"));
    }

    public InputStream in() {
        return in;
    }

    /** Whether a person types standard input and reads standard output. */
    @SuppressWarnings("SystemConsoleNull") // Since Java 22 a console need not be a terminal, so it is then asked.
    public boolean isInputTyped() {
        Console console = in.equals(System.in) ? System.console() : null;
        try {
            return console != null
                    && (Runtime.version().feature() < 22
                            || (boolean) Console.class.getMethod("isTerminal").invoke(console));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Java 22 has Console.isTerminal", e);
        }
    }

    /** Whether a person reads standard error. */
    public boolean isErrorWatched() {
        return errWatched;
    }

    /** Writes the text as it is. What came from a server or a file must have been through {@link Text#line}. */
    public void print(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        write(bytes, bytes.length);
    }

    public void println(String text) {
        print(text + "\n");
    }

    /** Writes data: exactly for a file or a pipe, and without control characters for a terminal. */
    public void data(String text) {
        print(outWatched ? Text.lines(text) : text);
    }

    /** Writes a stream of data likewise. With {@code endLine}, and on a terminal, the last line is ended. */
    public void data(InputStream source, boolean endLine) throws IOException {
        int last = '\n';
        if (outWatched) {
            Reader reader = new InputStreamReader(source, UTF_8);
            char[] chars = new char[1 << 13];
            for (int length = reader.read(chars); length > 0; length = reader.read(chars)) {
                data(new String(chars, 0, length));
                flush();
                last = chars[length - 1];
            }
        } else {
            byte[] bytes = new byte[1 << 16];
            for (int length = source.read(bytes); length > 0; length = source.read(bytes)) {
                write(bytes, length);
                last = bytes[length - 1];
            }
        }
        if (last != '\n' && (endLine || outWatched)) {
            print("\n");
        }
    }

    /** The text in bold, where that can be seen. */
    public String bold(String text) {
        return outWatched ? "\033[1m" + text + "\033[0m" : text;
    }

    /** Writes a line to standard error, followed by the lines of the excerpt if there is one. */
    public synchronized void complain(String message, String excerpt) {
        String shown = status;
        status("");
        err.print("sapwood: " + Text.line(message) + "\n" + excerpt);
        status(shown);
    }

    /** Replaces the line that shows work in progress; the empty string removes it. Only a terminal gets it. */
    public synchronized void status(String line) {
        if (errWatched && !line.equals(status)) {
            status = line;
            err.print("\r" + line + "\033[K");
        }
    }

    public void flush() {
        try {
            out.flush();
        } catch (IOException e) {
            throw new OutputFailure(e);
        }
    }

    private void write(byte[] bytes, int length) {
        try {
            out.write(bytes, 0, length);
        } catch (IOException e) {
            throw new OutputFailure(e);
        }
    }
}
