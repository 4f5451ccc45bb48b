package io.sapwood.mirror.table;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A connection, always in a transaction. Closing it takes back what has not been committed. For one thread, but for
 * {@link #cancel}. Every failure is a {@link DatabaseException}.
 */
public final class Session implements AutoCloseable {
    private static final int FETCHED_ROWS = 2_000;

    private final Connection connection;
    private final Dialect dialect;
    private final Map<String, PreparedStatement> batched = new HashMap<>();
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
    public int update(Sql sql) {
        try (PreparedStatement statement = connection.prepareStatement(sql.text())) {
            return bind(statement, sql.parameters()).executeUpdate();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    /** Inserts one row, and gives the id that the database made for it. */
    public long insert(Sql sql, Object... values) {
        try (PreparedStatement statement = connection.prepareStatement(sql.text(), new String[] {"id"})) {
            bind(statement, List.of(values)).executeUpdate();
            try (ResultSet keys = statement.getGeneratedKeys()) {
                keys.next();
                return keys.getLong(1);
            }
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    /** Runs a statement once for each list of values, and gives the number of rows changed. */
    public long batch(Sql sql, List<List<Object>> batch) {
        try {
            PreparedStatement statement = batched.get(sql.text());
            if (statement == null) {
                statement = connection.prepareStatement(sql.text());
                batched.put(sql.text(), statement);
            }
            for (List<Object> values : batch) {
                bind(statement, values).addBatch();
            }
            return Arrays.stream(statement.executeBatch())
                    .mapToLong(count -> count == Statement.SUCCESS_NO_INFO ? 1 : count)
                    .sum();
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
            Object value = values.get(i);
            if (value instanceof Null typed) {
                statement.setNull(i + 1, typed.type);
            } else {
                statement.setObject(i + 1, value);
            }
        }
        return statement;
    }

    /** A null that names its type, without which PostgreSQL's driver prepares a batch anew whenever a type changes. */
    public enum Null {
        STRING(Types.VARCHAR),
        DOUBLE(Types.DOUBLE),
        LONG(Types.BIGINT);

        private final int type;

        Null(int type) {
            this.type = type;
        }
    }
}
