package io.sapwood.query.route;

import io.sapwood.engine.QueryLimits;
import io.sapwood.engine.join.JoinReply;
import io.sapwood.engine.join.JoinRequest;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import org.eclipse.microprofile.config.ConfigProvider;

/** One structural join, under the time limit of queries. */
final class JoinRoute {
    private final Reads reads;
    private final QueryLimits limits = ConfigProvider.getConfig()
            .getOptionalValue("sapwood.query.timeout", Duration.class)
            .map(QueryLimits.defaults()::withTimeout)
            .orElseGet(QueryLimits::defaults);

    JoinRoute(Reads reads) {
        this.reads = reads;
    }

    void join(RoutingContext context) {
        reads.withBody(context, body -> {
            JoinRequest request = JoinRequest.parse(body);
            reads.collection(
                    context,
                    request.after(),
                    read -> JoinReply.write(request, read.collection(), read.out(), limits, read.cancellation()));
        });
    }
}
