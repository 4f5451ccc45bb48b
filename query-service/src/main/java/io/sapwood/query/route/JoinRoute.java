package io.sapwood.query.route;

import io.sapwood.edge.call.Call;
import io.sapwood.engine.QueryLimits;
import io.sapwood.engine.pairs.JoinReply;
import io.sapwood.engine.pairs.JoinRequest;

/** One structural join, under the time limit of queries. */
final class JoinRoute {
    private final Reads reads;
    private final QueryLimits limits;

    JoinRoute(Reads reads, QueryLimits limits) {
        this.reads = reads;
        this.limits = limits;
    }

    void join(Call call) {
        reads.withBody(call, body -> {
            JoinRequest request = JoinRequest.parse(body);
            reads.collection(
                    call,
                    request.after(),
                    read -> JoinReply.write(request, read.collection(), read.out(), limits, read.cancellation()));
        });
    }
}
