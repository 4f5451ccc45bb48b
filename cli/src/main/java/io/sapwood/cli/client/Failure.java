package io.sapwood.cli.client;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Why a command, or its work on one file, did not succeed: a problem from the server or one found here. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient Json problem;
    private final String excerpt;

    private Failure(Json problem, String excerpt) {
        super(problem.text("detail"), null, true, false);
        this.problem = problem;
        this.excerpt = excerpt;
    }

    /** The problem as the server sent it. */
    public static Failure of(Json problem) {
        return new Failure(problem, "");
    }

    public static Failure of(String code, String detail) {
        return of(new Json(new TreeMap<>(Map.of("code", code, "detail", detail))));
    }

    /** A file could not be read or written. */
    public static Failure of(IOException cause) {
        String detail = Objects.toString(cause.getMessage(), "Unexpected end of file");
        if (cause instanceof NoSuchFileException) {
            detail = "There is no file " + detail;
        } else if (cause instanceof AccessDeniedException) {
            detail = "Permission is denied for " + detail;
        }
        return of("file-error", detail + ".");
    }

    /** The same failure, to be shown above this piece of the input. */
    public Failure showing(String excerpt) {
        // The place is then in a module or a stylesheet, and not in what was sent.
        return problem.text("detail").startsWith("In the resource \"") ? this : new Failure(problem, excerpt);
    }

    public Json problem() {
        return problem;
    }

    public String code() {
        return problem.text("code");
    }

    /** The HTTP status, or 0 if the server did not refuse anything. */
    public int status() {
        return (int) problem.number("status");
    }

    /** Counts from 1, as does the column; 0 where there is no position. */
    public int line() {
        return (int) problem.number("line");
    }

    public int column() {
        return (int) problem.number("column");
    }

    public String excerpt() {
        return excerpt;
    }

    /** The position, the cause and the code in one line. */
    public String summary() {
        String position = "";
        if (line() > 0) {
            position = "line " + line() + (column() > 0 ? ", column " + column() : "") + ": ";
        }
        return position + problem.text("detail") + (status() > 0 ? " [" + code() + "]" : "");
    }
}
