package io.sapwood.mirror;

import io.sapwood.engine.guard.Guard;
import io.sapwood.mirror.statement.RowFormat;
import io.sapwood.mirror.statement.SqlRequest;
import io.sapwood.mirror.table.DatabaseException;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.MirrorDatabase;
import io.sapwood.mirror.table.Rows;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.view.Proposal;
import io.sapwood.mirror.view.SqlView;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.Snapshot;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.Future;

/** What a caller asks of one collection's tables, once they have every write of a snapshot. Its thread must have a {@link Guard}. */
public final class Statements {
    private final Mirror mirror;
    private final Dialect dialect;
    private final CollectionInfo collection;
    private final Snapshot snapshot;

    private interface Work<T> {
        T in(Session session) throws IOException;
    }

    Statements(Mirror mirror, Dialect dialect, CollectionInfo collection, Snapshot snapshot) {
        if (dialect == Dialect.H2) {
            throw ErrorCode.BAD_SQL.error(
                    "This server's mirror is in H2, which takes no statements and has no views. Leave sapwood.mirror.url out, or name PostgreSQL.");
        }
        this.mirror = mirror;
        this.dialect = dialect;
        this.collection = collection;
        this.snapshot = snapshot;
    }

    /** Runs a statement on the collection's rows alone. */
    public void run(SqlRequest request, RowFormat format, OutputStream out) throws IOException {
        Sql statement = request.confinedTo(collection, dialect);
        reading(session -> {
            try (Rows rows = session.stream(statement)) {
                format.write(rows, out);
                return out;
            }
        });
    }

    /** The view as it is to be stored. One without columns gets those that the data suggests. */
    public SqlView complete(SqlView view) throws IOException {
        if (dialect == Dialect.POSTGRESQL) {
            SqlView.sharedName(collection, view.name());
        }
        return view.columns().isEmpty() ? reading(session -> Proposal.complete(view, session, collection.id())) : view;
    }

    private <T> T reading(Work<T> work) throws IOException {
        try (Session session = mirror.readAfter(MirrorDatabase.Use.STATEMENT, snapshot, collection)) {
            Future<?> watch = mirror.cancelWhen(Guard.stopping(), session);
            try {
                return work.in(session);
            } catch (DatabaseException e) {
                Guard.check();
                if (e.isOutOfMemory()) {
                    throw ErrorCode.QUERY_TOO_LARGE.error(
                            "The statement needs more memory than it may take. " + e.getMessage());
                }
                throw e.isAboutStatement() ? ErrorCode.BAD_SQL.error(String.valueOf(e.getMessage())) : e;
            } finally {
                watch.cancel(false);
            }
        } catch (DatabaseException e) {
            throw mirror.unavailable(e);
        }
    }
}
