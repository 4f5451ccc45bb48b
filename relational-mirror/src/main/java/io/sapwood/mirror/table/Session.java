package io.sapwood.mirror.table;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A connection, always in a transaction. Closing it takes back what has not been committed. For one thread, but for
 * {@link #cancel}; the methods that write take turns. Every failure is a {@link DatabaseException}.
 */
public final class Session implements AutoCloseable {
    private static final int FETCHED_ROWS = 2_000;

    private final Connection connection;
    private final Dialect dialect;

    private volatile @Nullable Statement latest;

    Session(Connection connection, Dialect dialect) {
        this.connection = connection;
        this.dialect = dialect;
    }

    public Dialect dialect() {
        return dialect;
    }

    /** Several results can be open at once. */
    public Rows query(Sql sql) {
        try {
            PreparedStatement statement = connection.prepareStatement(sql.text());
            statement.setFetchSize(FETCHED_ROWS);
            return new Rows(bind(statement, sql.parameters()));
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    public <T> List<T> list(Sql sql, Function<Rows, T> reader) {
        List<T> list = new ArrayList<>();
        try (Rows rows = query(sql)) {
            while (rows.next()) {
                list.add(reader.apply(rows));
            }
        }
        return list;
    }

    /** The first row of a statement that gives few. */
    public <T> Optional<T> first(Sql sql, Function<Rows, T> reader) {
        return list(sql, reader).stream().findFirst();
    }

    /** The result of a statement that gives one number. */
    public long number(Sql sql) {
        return first(sql, row -> row.number(0)).orElseThrow();
    }

    /** Gives the number of rows changed. */
    public synchronized int update(Sql sql) {
        try (PreparedStatement statement = connection.prepareStatement(sql.text())) {
            return bind(statement, sql.parameters()).executeUpdate();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    /** Runs an insert, and reads these columns of the new rows. */
    public synchronized <T> List<T> insert(Sql insert, Sql columns, Function<Rows, T> reader) {
        return list(dialect.returning(insert, columns), reader);
    }

    /** Adds rows, of which there is at least one, in bulk. */
    public synchronized void append(Table table, List<@Nullable Object[]> rows) {
        try {
            switch (dialect) {
                case DUCKDB -> Bulk.append(connection, table, rows);
                case POSTGRESQL -> Bulk.copy(connection, table, rows);
                case H2 -> Bulk.insert(connection, table, rows);
            }
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    /** Says that the transaction is about to take a lock which other writers need. */
    public void beginWriting() {
        dialect.boundIdleness().ifPresent(this::update);
    }

    public void commit() {
        try {
            connection.commit();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    /** Stops the statement that is running, if any. Safe for any thread. */
    public void cancel() {
        Statement statement = latest;
        try {
            if (statement != null && !statement.isClosed()) {
                statement.cancel();
            }
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    /** The pool closes the statements, and rolls back. */
    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    void define(List<String> statements) {
        try (Statement statement = connection.createStatement()) {
            for (String text : statements) {
                statement.execute(text);
            }
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    private PreparedStatement bind(PreparedStatement statement, List<Object> values) throws SQLException {
        latest = statement;
        for (int i = 0; i < values.size(); i++) {
            statement.setObject(i + 1, values.get(i));
        }
        return statement;
    }
}
