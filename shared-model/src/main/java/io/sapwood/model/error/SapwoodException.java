package io.sapwood.model.error;

import io.sapwood.model.wire.Problem;

/** An error to be shown to the caller as it is. It is an answer, not a fault, so it has no stack trace. */
public final class SapwoodException extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int MAX_DETAIL_CHARS = 4_000;

    private final int status;
    private final String code;
    private final String detail;
    private final int line;
    private final int column;

    /** Line and column count from 1, and are 0 where the error has no position. */
    public SapwoodException(int status, String code, String detail, int line, int column) {
        super(null, null, true, false);
        this.status = status;
        this.code = code;
        // A detail may quote the caller's input, and has to fit in a reply whatever that weighs.
        this.detail = detail.length() > MAX_DETAIL_CHARS ? detail.substring(0, MAX_DETAIL_CHARS) + "…" : detail;
        this.line = Math.max(line, 0);
        this.column = Math.max(column, 0);
    }

    public static SapwoodException of(Problem problem) {
        return new SapwoodException(
                problem.getStatus(), problem.getCode(), problem.getDetail(), problem.getLine(), problem.getColumn());
    }

    public int status() {
        return status;
    }

    public String code() {
        return code;
    }

    public int line() {
        return line;
    }

    public int column() {
        return column;
    }

    @Override
    public String getMessage() {
        return detail;
    }

    /** The same error, said of a part of the request, such as "Operation 2". */
    public SapwoodException within(String part) {
        return new SapwoodException(status, code, part + ": " + detail, line, column);
    }

    public Problem toProblem() {
        return Problem.newBuilder()
                .setStatus(status)
                .setCode(code)
                .setDetail(detail)
                .setLine(line)
                .setColumn(column)
                .build();
    }
}
