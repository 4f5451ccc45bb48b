package io.sapwood.query.route;

import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.ResultFormat;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import java.util.Objects;

/** XPath and XQuery. */
final class QueryRoute {
    private final Reads reads;
    private final QueryEngine engine;

    QueryRoute(Reads reads, QueryEngine engine) {
        this.reads = reads;
        this.engine = engine;
    }

    void query(RoutingContext context) {
        boolean text = Objects.requireNonNullElse(context.request().getHeader(HttpHeaders.ACCEPT), "")
                .startsWith("text/plain");
        reads.withBody(context, body -> {
            QueryRequest request = QueryRequest.parse(body);
            reads.collection(context, request.after(), read -> {
                if (text) {
                    context.response().putHeader(HttpHeaders.CONTENT_TYPE, "text/plain; charset=utf-8");
                }
                engine.run(
                        request,
                        read.collection(),
                        text ? ResultFormat.TEXT : ResultFormat.JSON,
                        read.out(),
                        read.cancellation());
            });
        });
    }
}
