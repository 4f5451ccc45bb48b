package io.sapwood.mirror.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBConnection;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.PGCopyOutputStream;

/** Adds many rows to a table, by each database's quickest way. A value is of the Java type that matches its column. */
final class Bulk {
    private static final byte[] COPY_HEADER = {
        'P', 'G', 'C', 'O', 'P', 'Y', '\n', -1, '\r', '\n', 0, 0, 0, 0, 0, 0, 0, 0, 0
    };
    private static final int COPY_BUFFER_BYTES = 64 << 10;

    private Bulk() {}

    static void append(Connection connection, Table table, List<@Nullable Object[]> rows) throws SQLException {
        try (DuckDBAppender appender =
                connection.unwrap(DuckDBConnection.class).createAppender("sapwood", table.plainName())) {
            for (@Nullable Object[] row : rows) {
                appender.beginRow();
                for (Object value : row) {
                    append(appender, value);
                }
                appender.endRow();
            }
            // Closing would flush too, but keep quiet about a failure.
            appender.flush();
        }
    }

    /** In PostgreSQL's binary format, in which no character has to be escaped. */
    static void copy(Connection connection, Table table, List<@Nullable Object[]> rows) throws SQLException {
        Sql copy = Sql.of("copy %s (%s) from stdin (format binary)", table.sql(), table.columns());
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(
                new PGCopyOutputStream(connection.unwrap(PGConnection.class), copy.text()), COPY_BUFFER_BYTES))) {
            out.write(COPY_HEADER);
            for (@Nullable Object[] row : rows) {
                out.writeShort(row.length);
                for (Object value : row) {
                    write(out, value);
                }
            }
            out.writeShort(-1);
        } catch (IOException e) {
            throw new SQLException(e.getMessage(), e.getCause());
        }
    }

    static void insert(Connection connection, Table table, List<@Nullable Object[]> rows) throws SQLException {
        Sql slots = Sql.join(", ", Collections.nCopies(rows.get(0).length, Sql.of("?")));
        try (PreparedStatement insert = connection.prepareStatement(
                Sql.of("insert into %s (%s) values (%s)", table.sql(), table.columns(), slots)
                        .text())) {
            for (@Nullable Object[] row : rows) {
                for (int column = 0; column < row.length; column++) {
                    insert.setObject(column + 1, row[column]);
                }
                insert.addBatch();
            }
            insert.executeBatch();
        }
    }

    private static void append(DuckDBAppender appender, @Nullable Object value) throws SQLException {
        if (value == null) {
            appender.appendNull();
        } else if (value instanceof Long number) {
            appender.append(number.longValue());
        } else if (value instanceof String text) {
            appender.append(text);
        } else if (value instanceof byte[] bytes) {
            appender.append(bytes);
        } else if (value instanceof Integer number) {
            appender.append(number.intValue());
        } else {
            appender.append(((Double) value).doubleValue());
        }
    }

    private static void write(DataOutputStream out, @Nullable Object value) throws IOException {
        if (value == null) {
            out.writeInt(-1);
        } else if (value instanceof Long number) {
            out.writeInt(Long.BYTES);
            out.writeLong(number);
        } else if (value instanceof Integer number) {
            out.writeInt(Integer.BYTES);
            out.writeInt(number);
        } else if (value instanceof Double number) {
            out.writeInt(Double.BYTES);
            out.writeDouble(number);
        } else if (value instanceof Boolean truth) {
            out.writeInt(1);
            out.writeBoolean(truth);
        } else {
            byte[] bytes = value instanceof String text ? text.getBytes(UTF_8) : (byte[]) value;
            out.writeInt(bytes.length);
            out.write(bytes);
        }
    }
}
