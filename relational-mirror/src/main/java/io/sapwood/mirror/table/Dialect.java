package io.sapwood.mirror.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sapwood.model.error.ErrorCode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that differs between the databases. */
public enum Dialect {
    H2("jdbc:h2:"),
    POSTGRESQL("jdbc:postgresql:");

    private final String scheme;

    Dialect(String scheme) {
        this.scheme = scheme;
    }

    /** The refusal does not quote the URL, which may hold a password. */
    public static Dialect of(String url) {
        return Stream.of(values())
                .filter(dialect -> url.startsWith(dialect.scheme))
                .findAny()
                .orElseThrow(() -> ErrorCode.BAD_SETTING.error(
                        "sapwood.mirror.url must start with jdbc:postgresql: or jdbc:h2:, or be left out."));
    }

    /** A string as bytes, which order as its code points do. */
    public Sql utf8(Sql string) {
        return this == H2 ? Sql.of("stringtoutf8(%s)", string) : Sql.of("convert_to(%s, 'UTF8')", string);
    }

    /** Has the planner's statistics of a table taken anew. */
    public Sql analyze(Table table) {
        return this == H2 ? Sql.of("analyze table %s", table.sql()) : Sql.of("analyze %s", table.sql());
    }

    String driver() {
        return this == H2 ? "org.h2.Driver" : "org.postgresql.Driver";
    }

    /** The level at which a transaction reads all tables as of one moment, and holds up no writer. */
    int snapshotIsolation() {
        return this == H2 ? Connection.TRANSACTION_SERIALIZABLE : Connection.TRANSACTION_REPEATABLE_READ;
    }

    /** Settings of the driver, which the URL overrides. */
    Map<String, String> properties() {
        return this == H2
                ? Map.of()
                : Map.of("reWriteBatchedInserts", "true", "tcpKeepAlive", "true", "ApplicationName", "sapwood");
    }

    /** Compiling a plan of many correlated subqueries takes PostgreSQL longer than running it. */
    @Nullable
    String onConnect() {
        return this == H2 ? null : "set jit = off";
    }

    /** What a writer's transaction starts with, so that one who freezes in it does not keep the others out. */
    Optional<Sql> boundIdleness() {
        return this == H2
                ? Optional.empty()
                : Optional.of(Sql.of("set local idle_in_transaction_session_timeout = '10s'"));
    }

    /** The statements that make the tables and the view. */
    List<String> schema() {
        return (this == H2
                        ? Stream.of("schema.sql", "dewey-h2.sql")
                        : Stream.of("schema.sql", "forms-postgresql.sql", "dewey-postgresql.sql"))
                .flatMap(file ->
                        Stream.of(resource(file).replaceAll("(?m)^--.*\n", "").split("\n\n", -1)))
                .filter(statement -> !statement.isBlank())
                .map(statement -> statement.replace("{text}", this == H2 ? "varchar" : "varchar collate \"C\""))
                .toList();
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(Dialect.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
