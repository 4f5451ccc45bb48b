package io.sapwood.mirror.table;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.log.Token;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Predicate;
import org.duckdb.DuckDBDriver;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The mirror's database. It is first connected to when it is first needed. Safe for any thread. */
public final class MirrorDatabase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MirrorDatabase.class);

    /** Format 2 splits words differently, and keeps their forms. */
    private static final int FORMAT = 2;

    private static final long CONNECT_TIMEOUT_MS = 3_000;

    private final Location location;
    private final Dialect dialect;
    private final String logId;
    private final int connections;
    private final Map<Use, HikariDataSource> pools = new EnumMap<>(Use.class);
    private volatile boolean checked;

    /** Keeps the embedded database open, whatever the pool does. */
    private @Nullable Connection anchor;

    /** A failure of the embedded database that only closing it can mend. */
    private volatile @Nullable DatabaseException breakdown;

    /** Each has connections of its own, so that readers who wait for their clients never keep the writer out. */
    public enum Use {
        WRITE,
        QUERY,
        STATEMENT
    }

    /** @param logId names the log that the tables copy */
    public MirrorDatabase(Location location, String logId, int connections) {
        this.location = location;
        this.logId = logId;
        this.connections = connections;
        dialect = location.dialect();
    }

    public Dialect dialect() {
        return dialect;
    }

    /** Whether other processes may write it too. */
    public boolean isShared() {
        return location.file() == null;
    }

    /** False for an embedded database that has never been needed. The H2 file that had its place is deleted. */
    public boolean exists() {
        Path file = location.file();
        if (file != null) {
            delete(file.resolveSibling("mirror.mv.db"));
        }
        return file == null || Files.exists(file);
    }

    /** Makes the tables if they are missing. An embedded database that is unreadable, or another log's, is made anew. */
    public void prepare() {
        DatabaseException failure = breakdown;
        if (checked && failure == null) {
            return;
        }
        checked = false;
        breakdown = null;
        if (failure != null) {
            close();
        }
        if (exists() && failure != null && failure.isUnreadableFile()) {
            rebuild("is damaged");
        }

        if (String.valueOf(location.file()).contains(";")) {
            throw new DatabaseException("DuckDB cannot keep a file whose path has a semicolon."
                    + " Choose another data folder, or set sapwood.mirror.url.");
        }
        try {
            install();
        } catch (DatabaseException e) {
            if (!e.isUnreadableFile()) {
                throw e;
            }
            rebuild("is unreadable");
        }
        if (!isOurs()) {
            if (isShared()) {
                throw new DatabaseException("Its schema sapwood mirrors another Sapwood database."
                        + " Name another SQL database in sapwood.mirror.url, or drop that schema.");
            }
            rebuild("copied another log");
        }
        upgrade();
        checked = true;
    }

    /** Has the tables checked again before they are next used. */
    public void doubt() {
        checked = false;
    }

    /** Hears of a failure, after which the embedded database may have to be opened or made anew. */
    public void noteFailure(DatabaseException failure) {
        if (!isShared() && (failure.isFatal() || failure.isUnreadableFile())) {
            breakdown = failure;
        }
    }

    public Session write() {
        return open(Use.WRITE);
    }

    /** A transaction that sees all tables as of one moment, if they have been prepared and then pass the test. */
    public Optional<Session> readIf(Use use, Predicate<Session> test) {
        if (!checked) {
            return Optional.empty();
        }
        Session session = open(use);
        boolean passed = false;
        try {
            if (use == Use.STATEMENT) {
                session.define(dialect.confinement());
            }
            passed = test.test(session);
            return passed ? Optional.of(session) : Optional.empty();
        } finally {
            if (!passed) {
                session.close();
            }
        }
    }

    private void install() {
        try (Session session = write()) {
            Sql installed = Sql.of("select count(*) from information_schema.views"
                    + " where lower(table_schema) = 'sapwood' and lower(table_name) = 'dewey'");
            if (session.number(installed) == 0) {
                // PostgreSQL asks for the right to create a schema even where "if not exists" finds one.
                Sql schemas =
                        Sql.of("select count(*) from information_schema.schemata where lower(schema_name) = 'sapwood'");
                if (session.number(schemas) == 0) {
                    session.define(List.of("create schema if not exists sapwood"));
                }
                session.define(dialect.schema());
            }
            session.update(Sql.of(
                    "insert into sapwood.about select 1, %s, %s where not exists (select 1 from sapwood.about)",
                    Sql.number(FORMAT), Sql.bound(logId)));
            session.commit();
        }
    }

    /** Has every document of an earlier format compared with the store, as before a first copy. Only rows that differ are written. */
    private void upgrade() {
        try (Session session = write()) {
            if (session.number(Sql.of("select format from sapwood.about")) == FORMAT) {
                return;
            }
            session.define(dialect.schema());
            if (session.number(Sql.of("select format from sapwood.about for update")) < FORMAT) {
                LOG.info("The mirror's words are being brought up to this release");
                session.update(Sql.of(
                        "update sapwood.collections set applied = %s",
                        Sql.bound(Token.ofCatalog(0).toString())));
                session.update(Sql.of("update sapwood.documents set version = 0"));
                session.update(Sql.of("update sapwood.about set format = %s", Sql.number(FORMAT)));
            }
            session.commit();
        }
    }

    private boolean isOurs() {
        try (Session session = write()) {
            FormatException.checkVersion(
                    "The relational mirror", session.number(Sql.of("select format from sapwood.about")), FORMAT);
            return session.list(Sql.of("select log_id from sapwood.about"), row -> row.string(0))
                    .contains(logId);
        }
    }

    private void rebuild(String reason) {
        Path file = location.file();
        if (file == null) {
            throw new DatabaseException("It " + reason + ".");
        }
        LOG.warn("The mirror in {} is being rebuilt, as it {}", file, reason);
        close();
        delete(file.resolveSibling(file.getFileName() + ".wal"));
        delete(file);
        install();
    }

    private static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Session open(Use use) {
        try {
            return new Session(pool(use).getConnection(), dialect);
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    private synchronized HikariDataSource pool(Use use) throws SQLException {
        if (anchor == null && !isShared()) {
            anchor = new DuckDBDriver().connect(location.url(), new Properties());
        }
        return pools.computeIfAbsent(use, this::newPool);
    }

    private HikariDataSource newPool(Use use) {
        HikariConfig config = new HikariConfig();
        config.setPoolName("sapwood-mirror");
        config.setDriverClassName(dialect.driver());
        config.setJdbcUrl(location.url());
        config.setUsername(location.user().isEmpty() ? null : location.user());
        config.setPassword(location.password().isEmpty() ? null : location.password());
        dialect.properties(use == Use.STATEMENT).forEach(config::addDataSourceProperty);
        config.setConnectionInitSql(dialect.onConnect());
        config.setIsolateInternalQueries(true);
        config.setAutoCommit(false);
        if (isShared()) {
            config.setTransactionIsolation(
                    use == Use.WRITE ? "TRANSACTION_READ_COMMITTED" : dialect.snapshotIsolation());
        }
        config.setMaximumPoolSize(use == Use.WRITE ? 1 : connections);
        config.setMinimumIdle(use == Use.WRITE ? 1 : 0);
        config.setConnectionTimeout(CONNECT_TIMEOUT_MS);
        config.setValidationTimeout(CONNECT_TIMEOUT_MS / 3);
        config.setInitializationFailTimeout(-1);
        return new HikariDataSource(config);
    }

    /** Closes the connections. The next use opens new ones. */
    @Override
    public synchronized void close() {
        pools.values().forEach(HikariDataSource::close);
        pools.clear();
        try {
            if (anchor != null) {
                anchor.close();
            }
        } catch (SQLException e) {
            throw new DatabaseException(e);
        } finally {
            anchor = null;
        }
    }
}
