package io.sapwood.query.route;

import io.sapwood.edge.call.Call;
import io.sapwood.engine.Evaluator;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.ResultFormat;
import io.sapwood.mirror.Mirror;
import java.io.IOException;
import java.util.List;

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
        ResultFormat format = call.prefersText() ? ResultFormat.TEXT : ResultFormat.JSON;
        if (format == ResultFormat.TEXT) {
            call.head(Call.Head.of("text/plain; charset=utf-8"));
        }
        reads.withBody(call, body -> {
            QueryRequest request = QueryRequest.parse(body);
            if (request.isSql()) {
                reads.collection(call, request.after(), read -> inSql(request, format, read));
            } else if (request.at() != null) {
                reads.collectionAt(call, request.after(), request.at(), read -> natively(call, request, format, read));
            } else {
                List<String> kind = List.of(call.collection(), request.query());
                reads.collectionByPace(call, request.after(), kind, read -> natively(call, request, format, read));
            }
        });
    }

    private void natively(Call call, QueryRequest request, ResultFormat format, Reads.Read read) throws IOException {
        if (request.serializes()) {
            engine.serialize(
                    request, read.subject(), type -> call.head(Call.Head.of(type)), read.out(), read.cancellation());
        } else {
            engine.run(request, read.subject(), format, read.out(), read.cancellation());
        }
    }

    private void inSql(QueryRequest request, ResultFormat format, Reads.Read read) throws IOException {
        Evaluator sql = mirror.evaluator(read.info(), read.snapshot(), request);
        engine.run(request, sql, format, read.out(), read.cancellation());
    }
}
