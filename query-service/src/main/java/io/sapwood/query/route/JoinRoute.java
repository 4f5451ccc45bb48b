package io.sapwood.query.route;

import io.sapwood.edge.call.Call;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.pairs.JoinReply;
import io.sapwood.engine.pairs.JoinRequest;

/** One structural join, under the limits of queries. */
final class JoinRoute {
    private final Reads reads;
    private final QueryEngine engine;

    JoinRoute(Reads reads, QueryEngine engine) {
        this.reads = reads;
        this.engine = engine;
    }

    void join(Call call) {
        reads.withBody(call, body -> {
            JoinRequest request = JoinRequest.parse(body);
            reads.collectionAt(
                    call,
                    request.after(),
                    request.at(),
                    read -> JoinReply.write(request, read.collection(), read.out(), engine, read.cancellation()));
        });
    }
}
