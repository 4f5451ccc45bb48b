package io.sapwood.mirror.table;

import java.sql.SQLException;
import java.util.regex.Pattern;

/** The mirror's database cannot be reached, has refused a statement, or is not this mirror's. */
public final class DatabaseException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** DuckDB's driver gives no states. Each message starts with the kind of its error. */
    private static final Pattern UNREADABLE_FILE = Pattern.compile(
            "^(Serialization|IO|FATAL) Error: .*(?i:not a valid DuckDB|corrupt|version number|replaying WAL|deserialize|could not read enough)");

    private static final Pattern OF_STATEMENT = Pattern.compile(
            "^(Parser|Syntax|Binder|Catalog|Conversion|Invalid Input|Invalid type|Mismatch Type|Out of Range|Not implemented|Permission|Parameter Not \\w+) Error");

    DatabaseException(String message) {
        super(message);
    }

    public DatabaseException(SQLException cause) {
        super(reason(cause), cause);
    }

    /** Whether the database is well, but a statement has met a value or a limit that it cannot handle. */
    public boolean isAboutStatement() {
        return state().matches("(0A|21|22|25006|42|54|HYC|9000[48]|9001[56]|9002[12]|90079).*") || says(OF_STATEMENT);
    }

    /** Whether a statement has needed more memory, or more room to spill, than it may take. */
    public boolean isOutOfMemory() {
        return state().matches("53[24]00")
                || String.valueOf(getMessage()).matches("(Out of Memory Error|Result set exceeded).*");
    }

    /** Whether the embedded database takes no statement until it has been opened again. */
    boolean isFatal() {
        return String.valueOf(getMessage()).matches("(FATAL|INTERNAL) Error.*");
    }

    private boolean says(Pattern pattern) {
        return pattern.matcher(String.valueOf(getMessage())).find();
    }

    boolean isUnreadableFile() {
        return says(UNREADABLE_FILE);
    }

    private String state() {
        return getCause() instanceof SQLException cause
                ? String.valueOf(innermost(cause).getSQLState())
                : "";
    }

    /** The first line only, as the others quote the statement and its data. */
    private static String reason(SQLException failure) {
        return String.valueOf(innermost(failure).getMessage())
                .replaceFirst("(?s)^Invalid Input Error: Attempting to execute an unsuccessful.*?\nError: ", "")
                .lines()
                .findFirst()
                .orElse("")
                .replace("; SQL statement:", "");
    }

    private static SQLException innermost(SQLException failure) {
        return failure.getCause() instanceof SQLException inner ? innermost(inner) : failure;
    }
}
