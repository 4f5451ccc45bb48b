package io.sapwood.query.route;

import io.sapwood.edge.call.Call;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.ResultFormat;

/** XPath and XQuery. */
final class QueryRoute {
    private final Reads reads;
    private final QueryEngine engine;

    QueryRoute(Reads reads, QueryEngine engine) {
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
                engine.run(
                        request,
                        read.collection(),
                        read.info().settings(),
                        text ? ResultFormat.TEXT : ResultFormat.JSON,
                        read.out(),
                        read.cancellation());
            });
        });
    }
}
