package io.sapwood.client;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Why a request did not succeed: a problem that the server sent, or one that was found on this side. Immutable. */
public final class Failure extends RuntimeException {
    /** The code for a server that cannot be reached, or that went away. */
    public static final String UNREACHABLE = "unreachable";

    /** The code for a client or a reply that was closed on this side. */
    public static final String CLOSED = "closed";

    private static final long serialVersionUID = 1;

    /** As text, so that a failure can be serialised. */
    private final String problem;

    private final String code;
    private final String detail;
    private final int status;
    private final int line;
    private final int column;
    private final boolean connectionBroke;

    Failure(Json problem, @Nullable Throwable cause, boolean connectionBroke) {
        super(cause);
        this.problem = problem.toString();
        code = problem.text("code");
        detail = problem.text("detail");
        status = (int) problem.number("status");
        line = (int) problem.number("line");
        column = (int) problem.number("column");
        this.connectionBroke = connectionBroke;
    }

    /** The problem as the server sent it, such as the {@code error} of one file in a batch. */
    public static Failure of(Json problem) {
        return new Failure(problem, null, false);
    }

    /** A problem that was found on this side. */
    public static Failure of(String code, String detail) {
        return of(problem(code, detail));
    }

    /** A file could not be read or written. The code is {@code file-error}. */
    public static Failure of(IOException cause) {
        String detail = Objects.toString(cause.getMessage(), "Unexpected end of file");
        if (cause instanceof NoSuchFileException) {
            detail = "There is no file " + detail;
        } else if (cause instanceof AccessDeniedException) {
            detail = "Permission is denied for " + detail;
        }
        return new Failure(problem("file-error", detail + "."), cause, false);
    }

    static Json problem(String code, String detail) {
        return new Json(new TreeMap<>(Map.of("code", code, "detail", detail)));
    }

    /** The whole problem, in the form that the server sends. */
    public Json problem() {
        try {
            return Json.parse(problem);
        } catch (IOException e) {
            throw new AssertionError("It was written as JSON", e);
        }
    }

    /** What programs test for, such as {@code version-mismatch} or {@code XPST0003}. */
    public String code() {
        return code;
    }

    /** The cause in words for people. */
    public String detail() {
        return detail;
    }

    /** The HTTP status, or 0 if the server did not refuse anything. */
    public int status() {
        return status;
    }

    /** The line of the input, from 1; 0 where there is no position. */
    public int line() {
        return line;
    }

    /** The column of the input, from 1; 0 where there is no position. */
    public int column() {
        return column;
    }

    /** Whether the request, if it was a write, may have taken effect all the same. */
    public boolean isOutcomeUnknown() {
        return connectionBroke || status == 500 || status == 502 || status == 504;
    }

    /** The position, the detail and the code in one line. */
    @Override
    public String getMessage() {
        String position = "";
        if (line > 0) {
            position = "line " + line + (column > 0 ? ", column " + column : "") + ": ";
        }
        return position + detail + (status > 0 ? " [" + code + "]" : "");
    }
}
