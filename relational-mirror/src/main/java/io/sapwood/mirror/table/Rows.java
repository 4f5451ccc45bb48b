package io.sapwood.mirror.table;

import static java.util.Objects.requireNonNull;

import java.sql.Blob;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** The result of a statement, a row at a time. Columns count from 0. */
public final class Rows implements AutoCloseable {
    private final PreparedStatement statement;
    private final ResultSet results;

    private interface Access<T extends @Nullable Object> {
        T get() throws SQLException;
    }

    Rows(PreparedStatement statement) throws SQLException {
        this.statement = statement;
        results = statement.executeQuery();
    }

    public boolean next() {
        return access(results::next);
    }

    /** 0 for null. */
    public long number(int column) {
        return access(() -> results.getLong(column + 1));
    }

    public String string(int column) {
        return requireNonNull(optionalString(column));
    }

    public @Nullable String optionalString(int column) {
        return access(() -> results.getString(column + 1));
    }

    public byte[] bytes(int column) {
        return requireNonNull(access(() -> results.getBytes(column + 1)));
    }

    public @Nullable Object object(int column) {
        return access(() -> {
            Object value = results.getObject(column + 1);
            return value instanceof Blob ? results.getBytes(column + 1) : value;
        });
    }

    @Override
    public void close() {
        try {
            statement.close();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    private static <T extends @Nullable Object> T access(Access<T> access) {
        try {
            return access.get();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }
}
