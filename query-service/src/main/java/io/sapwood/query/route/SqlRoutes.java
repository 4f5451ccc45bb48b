package io.sapwood.query.route;

import io.sapwood.edge.Endpoints;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.mirror.Mirror;
import io.sapwood.mirror.statement.RowFormat;
import io.sapwood.mirror.statement.SqlRequest;

/** A caller's own SQL on the mirror, under the limits of queries. */
final class SqlRoutes {
    private final Reads reads;
    private final QueryEngine engine;
    private final Mirror mirror;

    SqlRoutes(Reads reads, QueryEngine engine, Mirror mirror) {
        this.reads = reads;
        this.engine = engine;
        this.mirror = mirror;
    }

    void install(Endpoints endpoints) {
        endpoints.serve(Operation.SQL, this::sql);
    }

    private void sql(Call call) {
        RowFormat format = call.prefers("text/csv") ? RowFormat.CSV : RowFormat.JSON;
        if (format == RowFormat.CSV) {
            call.head(Call.Head.of("text/csv; charset=utf-8"));
        }
        reads.withBody(call, body -> {
            SqlRequest request = SqlRequest.parse(body);
            reads.collection(
                    call,
                    request.after(),
                    read -> engine.withinLimits(
                            read.out(),
                            read.cancellation(),
                            out -> mirror.run(request, read.info(), read.snapshot(), format, out)));
        });
    }
}
