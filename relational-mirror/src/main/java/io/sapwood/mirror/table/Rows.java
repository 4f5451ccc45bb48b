package io.sapwood.mirror.table;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.sql.Array;
import java.sql.Blob;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The result of a statement, a row at a time. Columns count from 0. */
public final class Rows implements AutoCloseable {
    private final Sequel sequel;
    private PreparedStatement statement;
    private ResultSet results;
    private long passed;

    /** Gives the statement for the rows after so many, or null if there are none. */
    interface Sequel {
        @Nullable
        PreparedStatement after(long rows);
    }

    private interface Access<T extends @Nullable Object> {
        T get() throws SQLException;
    }

    Rows(PreparedStatement statement, Sequel sequel) {
        this.statement = statement;
        this.sequel = sequel;
        results = access(statement::executeQuery);
    }

    public boolean next() {
        if (access(results::next)) {
            passed++;
            return true;
        }
        PreparedStatement more = sequel.after(passed);
        if (more == null) {
            return false;
        }
        close();
        statement = more;
        results = access(more::executeQuery);
        return next();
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

    public List<String> columns() {
        return access(() -> {
            List<String> names = new ArrayList<>();
            for (int column = 1; column <= results.getMetaData().getColumnCount(); column++) {
                names.add(results.getMetaData().getColumnLabel(column));
            }
            return names;
        });
    }

    /** A value as JSON can hold it, and alike from each database: null, a finite number, a boolean, a list, or else a string. */
    public @Nullable Object plain(int column) {
        try {
            Object value = results.getObject(column + 1);
            boolean zoned = value instanceof Timestamp
                    && results.getMetaData().getColumnTypeName(column + 1).equals("timestamptz");
            return plain(zoned ? results.getObject(column + 1, OffsetDateTime.class) : value);
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    private static @Nullable Object plain(@Nullable Object value) throws SQLException {
        if (value instanceof Array array) {
            return plain(array.getArray());
        } else if (value instanceof Object[] members) {
            List<@Nullable Object> list = new ArrayList<>();
            for (Object member : members) {
                list.add(plain(member));
            }
            return list;
        } else if (value instanceof Blob blob) {
            return plain(blob.getBytes(1, (int) blob.length()));
        } else if (value instanceof byte[] bytes) {
            return HexFormat.of().formatHex(bytes);
        } else if (value instanceof Timestamp time) {
            return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time.toLocalDateTime());
        } else if (value instanceof OffsetDateTime time) {
            return time.toInstant().toString();
        }
        boolean finite = value instanceof Number number
                && (value instanceof BigDecimal || Double.isFinite(number.doubleValue()));
        return value == null || finite || value instanceof Boolean ? value : value.toString();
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
