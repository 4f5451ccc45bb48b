package io.sapwood.query.route;

import io.sapwood.edge.call.Call;
import io.sapwood.engine.Evaluator;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.ResultFormat;
import io.sapwood.mirror.Mirror;

/** XPath and XQuery. */
final class QueryRoute {
    private final Reads reads;
    private final QueryEngine engine;
    private final Mirror mirror;

    QueryRoute(Reads reads, QueryEngine engine, Mirror mirror) {
        this.mirror = mirror;
        this.reads = reads;
        this.engine = engine;
    }

    void query(Call call) {
        boolean text = call.prefersText();
        reads.withBody(call, body -> {
            QueryRequest request = QueryRequest.parse(body);
            reads.collection(call, request.after(), read -> {
                if (text) {
                    call.head(Call.Head.of("text/plain; charset=utf-8"));
                }
                ResultFormat format = text ? ResultFormat.TEXT : ResultFormat.JSON;
                if (request.isSql()) {
                    Evaluator sql = mirror.evaluator(read.info(), read.snapshot(), request);
                    engine.run(request, sql, format, read.out(), read.cancellation());
                } else {
                    engine.run(
                            request,
                            read.collection(),
                            read.info().settings(),
                            format,
                            read.out(),
                            read.cancellation());
                }
            });
        });
    }
}
