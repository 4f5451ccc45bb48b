package io.sapwood.mirror.table;

import java.sql.SQLException;
import java.util.Set;

/** The mirror's database cannot be reached, has refused a statement, or is not this mirror's. */
public final class DatabaseException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** H2's states for a file that is corrupt, or of a format that it cannot read. */
    private static final Set<String> UNREADABLE_FILE = Set.of("90030", "90048");

    DatabaseException(String message) {
        super(message);
    }

    public DatabaseException(SQLException cause) {
        super(reason(cause), cause);
    }

    /** Whether the database is well, but a statement has met a value or a limit that it cannot handle. */
    public boolean isAboutStatement() {
        return state().startsWith("22") || state().startsWith("54");
    }

    boolean isUnreadableFile() {
        return UNREADABLE_FILE.contains(state());
    }

    private String state() {
        return getCause() instanceof SQLException cause
                ? String.valueOf(innermost(cause).getSQLState())
                : "";
    }

    /** The first line only, as the others quote the statement and its data. */
    private static String reason(SQLException failure) {
        return String.valueOf(innermost(failure).getMessage())
                .lines()
                .findFirst()
                .orElse("")
                .replace("; SQL statement:", "");
    }

    private static SQLException innermost(SQLException failure) {
        return failure.getCause() instanceof SQLException inner ? innermost(inner) : failure;
    }
}
