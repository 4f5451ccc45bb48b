package io.sapwood.query.route;

import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.ResultFormat;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import java.util.Locale;

/** XPath and XQuery. */
final class QueryRoute {
    private final Reads reads;
    private final QueryEngine engine;

    QueryRoute(Reads reads, QueryEngine engine) {
        this.reads = reads;
        this.engine = engine;
    }

    void query(RoutingContext context) {
        boolean text = prefersText(context);
        reads.withBody(context, body -> {
            QueryRequest request = QueryRequest.parse(body);
            reads.collection(context, request.after(), read -> {
                if (text) {
                    context.response().putHeader(HttpHeaders.CONTENT_TYPE, "text/plain; charset=utf-8");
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

    /** Vert.x gives the accepted types best first. */
    private static boolean prefersText(RoutingContext context) {
        return context.parsedHeaders().accept().stream()
                .filter(type -> type.weight() > 0)
                .map(type -> type.value().strip().toLowerCase(Locale.ROOT))
                .filter(type -> type.equals("text/plain") || type.equals("application/json"))
                .findFirst()
                .filter("text/plain"::equals)
                .isPresent();
    }
}
