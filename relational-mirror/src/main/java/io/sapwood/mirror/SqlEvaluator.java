package io.sapwood.mirror;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.Evaluator;
import io.sapwood.engine.Output;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.translate.PlannedQuery;
import io.sapwood.mirror.run.ScriptRun;
import io.sapwood.mirror.table.DatabaseException;
import io.sapwood.mirror.table.MirrorDatabase;
import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.translate.SqlTranslator;
import io.sapwood.mirror.translate.Target;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.Snapshot;
import java.io.IOException;
import java.util.concurrent.Future;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** One query on the SQL engine. It reads the tables in one transaction, once they have every write of its snapshot. */
final class SqlEvaluator implements Evaluator {
    private final Mirror mirror;
    private final CollectionInfo collection;
    private final Snapshot snapshot;
    private final QueryRequest request;
    private @Nullable ScriptRun execution;

    SqlEvaluator(Mirror mirror, CollectionInfo collection, Snapshot snapshot, QueryRequest request) {
        this.mirror = mirror;
        this.collection = collection;
        this.snapshot = snapshot;
        this.request = request;
    }

    @Override
    public void evaluate(PlannedQuery query, Output out) throws XPathException, IOException {

        try (Session session = mirror.readAfter(MirrorDatabase.Use.QUERY, snapshot, collection)) {
            Future<?> watch = mirror.cancelWhen(Guard.stopping(), session);
            try {
                Target target =
                        new Target(session, collection, new PathTable(session, collection.id()), request.document());
                execution = new ScriptRun(
                        SqlTranslator.translate(query, target, request.itemsNeeded()), target, query.controller(), out);
                execution.run();
            } finally {
                watch.cancel(false);
            }
        } catch (DatabaseException e) {
            Guard.check();
            if (e.isOutOfMemory()) {
                throw ErrorCode.QUERY_TOO_LARGE.error(
                        "The query needs more memory than the mirror's database has. Use the"
                                + " native engine, or raise sapwood.mirror.memory. " + e.getMessage());
            }
            throw e.isAboutStatement()
                    ? ErrorCode.NOT_TRANSLATABLE.error(
                            "The mirror's database could not evaluate the query: " + e.getMessage())
                    : mirror.unavailable(e);
        }
    }

    @Override
    public ObjectNode explain() {
        return requireNonNull(execution).explain();
    }
}
