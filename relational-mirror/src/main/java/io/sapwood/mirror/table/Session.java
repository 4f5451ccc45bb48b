package io.sapwood.mirror.table;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/**
 * A connection, always in a transaction. Closing it takes back what has not been committed. For one thread, but for
 * {@link #cancel}; the methods that write take turns. Every failure is a {@link DatabaseException}.
 */
public final class Session implements AutoCloseable {
    private static final int FETCHED_ROWS = 2_000;
    private static final int SPOOLED_ROWS = 30_000;

    private final Connection connection;
    private final Dialect dialect;

    private volatile @Nullable Statement latest;

    /** Keeps a late cancellation from the connection's next user. */
    private final Object closing = new Object();

    private boolean closed;
    private int spools;

    Session(Connection connection, Dialect dialect) {
        this.connection = connection;
        this.dialect = dialect;
    }

    public Dialect dialect() {
        return dialect;
    }

    /** Several results can be open at once. */
    public Rows query(Sql sql) {
        return new Rows(prepare(sql), rows -> null);
    }

    /**
     * As {@link #query}, for a result of any length. DuckDB would hold it whole and outside its limit of memory, so there it
     * goes into a temporary table, which can spill to disk and ends with the transaction.
     */
    public Rows stream(Sql sql) {
        if (dialect != Dialect.DUCKDB) {
            return query(sql);
        }
        Sql spool = Sql.of("spool%s", Sql.number(spools++));
        update(Sql.of("create temporary table %s as select row_number() over () as \"#\", * from (%s)", spool, sql));
        long[] read = {0};
        Supplier<PreparedStatement> page = () -> prepare(Sql.of(
                "select * exclude (\"#\") from %s where \"#\" > %s and \"#\" <= %s",
                spool, Sql.number(read[0]), Sql.number(read[0] + SPOOLED_ROWS)));
        return new Rows(page.get(), rows -> {
            read[0] += SPOOLED_ROWS;
            return rows == read[0] ? page.get() : null;
        });
    }

    private PreparedStatement prepare(Sql sql) {
        try {
            PreparedStatement statement = connection.prepareStatement(sql.text());
            statement.setFetchSize(FETCHED_ROWS);
            return bind(statement, sql.parameters());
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
        synchronized (closing) {
            if (!closed) {
                interrupt();
            }
        }
    }

    private void interrupt() {
        Statement statement = latest;
        try {
            if (dialect == Dialect.POSTGRESQL) {
                // The statement's own method does nothing while further rows are being fetched.
                connection.unwrap(PGConnection.class).cancelQuery();
            } else if (statement != null && !statement.isClosed()) {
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
            synchronized (closing) {
                closed = true;
            }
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

    private PreparedStatement bind(PreparedStatement statement, List<@Nullable Object> values) throws SQLException {
        latest = statement;
        for (int i = 0; i < values.size(); i++) {
            statement.setObject(i + 1, values.get(i));
        }
        return statement;
    }
}
