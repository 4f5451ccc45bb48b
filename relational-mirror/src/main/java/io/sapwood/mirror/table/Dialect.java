package io.sapwood.mirror.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that differs between the databases. */
public enum Dialect {
    DUCKDB("org.duckdb.DuckDBDriver", "schema-duckdb.sql"),
    POSTGRESQL("org.postgresql.Driver", "schema.sql forms-postgresql.sql dewey-postgresql.sql"),
    H2("org.h2.Driver", "schema.sql dewey-h2.sql");

    private final String driver;
    private final String schemaFiles;

    Dialect(String driver, String schemaFiles) {
        this.driver = driver;
        this.schemaFiles = schemaFiles;
    }

    /** The tables that documents are written to. */
    public List<Table> tables() {
        return this == DUCKDB
                ? List.of(Table.NODES, Table.ATTRIBUTES, Table.WORD_RUNS)
                : List.of(Table.NODES, Table.ATTRIBUTES, Table.WORDS, Table.BLOCKS);
    }

    /** A string as something that orders as its code points do. */
    public Sql byCodePoints(Sql string) {
        return switch (this) {
            case DUCKDB -> string;
            case POSTGRESQL -> Sql.of("(%s collate \"C\")", string);
            case H2 -> Sql.of("stringtoutf8(%s)", string);
        };
    }

    /** The number of bytes that a string has in UTF-8. */
    public Sql octets(Sql string) {
        return this == DUCKDB ? Sql.of("strlen(%s)", string) : Sql.of("octet_length(%s)", string);
    }

    /** The number of characters that a string has. H2's own count takes a surrogate pair for two. */
    public Sql codePoints(Sql string) {
        return Sql.of("char_length(%s)", this == H2 ? replacing(string, "(?s).", "x") : string);
    }

    /** A string with every match of a regular expression replaced. */
    public Sql replacing(Sql string, String pattern, String replacement) {
        return Sql.of(
                "regexp_replace(%s, %s, %s%s)",
                string, Sql.bound(pattern), Sql.bound(replacement), this == H2 ? Sql.EMPTY : Sql.of(", 'g'"));
    }

    /** The sum of a column of doubles, added in the order of a clause. */
    public Sql sumInOrder(Sql column, Sql sorting) {
        return this == DUCKDB
                ? Sql.of("list_reduce(list(%s%s), lambda total, next: total + next)", column, sorting)
                : Sql.of("sum(%s%s)", column, sorting);
    }

    /** A node's place in the mirror: a document, and one of its bucket numbers. */
    public record Spot(Sql document, Sql bucket) {}

    /**
     * That a spot lies between two others of one document. Given an equality of documents, DuckDB would join by that and
     * then try all pairs. So it gets one key, which starts with the document, and joins by ranges.
     */
    public Sql between(Spot spot, Spot start, Spot end, boolean fromStart) {
        Sql after = fromStart ? Sql.of(">=") : Sql.of(">");
        if (this == DUCKDB) {
            return Sql.of("%s %s %s and %s <= %s", key(spot), after, key(start), key(spot), key(end));
        }
        return Sql.of(
                "%s = %s and %s %s %s and %s <= %s",
                spot.document(), start.document(), spot.bucket(), after, start.bucket(), spot.bucket(), end.bucket());
    }

    /** An insert as a query, which gives these columns of the new rows. */
    public Sql returning(Sql insert, Sql columns) {
        return this == H2
                ? Sql.of("select %s from final table (%s)", columns, insert)
                : Sql.of("%s returning %s", insert, columns);
    }

    /** What makes a query lock its rows, and leave out those that another has locked. */
    public Sql locking() {
        return this == DUCKDB ? Sql.EMPTY : Sql.of(" for update skip locked");
    }

    /** The statements that have the planner's statistics taken anew. DuckDB keeps its own as rows are written. */
    public List<Sql> analysis() {
        return this == DUCKDB
                ? List.of()
                : tables().stream()
                        .map(table -> this == H2
                                ? Sql.of("analyze table %s", table.sql())
                                : Sql.of("analyze %s", table.sql()))
                        .toList();
    }

    String driver() {
        return driver;
    }

    /** The level at which a transaction reads all tables as of one moment, and holds up no writer. */
    String snapshotIsolation() {
        return this == H2 ? "TRANSACTION_SERIALIZABLE" : "TRANSACTION_REPEATABLE_READ";
    }

    /** Settings of the driver, which the URL overrides. Those for callers' statements keep a long result out of memory. */
    Map<String, String> properties(boolean forCallers) {
        Map<String, String> properties = new HashMap<>();
        if (this == POSTGRESQL) {
            properties.putAll(Map.of("tcpKeepAlive", "true", "ApplicationName", "sapwood"));
        }
        if (this == POSTGRESQL && forCallers) {
            properties.putAll(Map.of("maxResultBuffer", "5p", "adaptiveFetch", "true", "adaptiveFetchMaximum", "2000"));
        }
        return properties;
    }

    /** What a transaction starts with that may write nothing, and may find only the database's own tables by plain names. */
    List<String> confinement() {
        return this == POSTGRESQL
                ? List.of("set transaction read only; set local search_path = pg_catalog")
                : List.of("rollback", "begin transaction read only");
    }

    /** Compiling a plan of many correlated subqueries takes PostgreSQL longer than running it. */
    @Nullable
    String onConnect() {
        return this == POSTGRESQL ? "set jit = off; set standard_conforming_strings = on" : null;
    }

    /** What a writer's transaction starts with, so that one who freezes in it does not keep the others out. */
    Optional<Sql> boundIdleness() {
        return this == POSTGRESQL
                ? Optional.of(Sql.of("set local idle_in_transaction_session_timeout = '10s'"))
                : Optional.empty();
    }

    /** The statements that make the tables and the views. */
    List<String> schema() {
        return Stream.of(schemaFiles.split(" ", -1))
                .flatMap(file ->
                        Stream.of(resource(file).replaceAll("(?m)^--.*\n", "").split("\n\n", -1)))
                .filter(statement -> !statement.isBlank())
                .map(statement -> statement.replace("{text}", this == H2 ? "varchar" : "varchar collate \"C\""))
                .toList();
    }

    private static Sql key(Spot spot) {
        return Sql.of("(encode(%s || ':') || %s)", spot.document(), spot.bucket());
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(Dialect.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
