package io.sapwood.query.route;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.watch.StandingQuery;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import io.sapwood.query.watch.Subscriptions;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The change feed and standing queries. */
final class WatchRoutes {
    private final Reads reads;
    private final QueryEngine engine;
    private final Subscriptions subscriptions;

    WatchRoutes(Reads reads, QueryEngine engine, Subscriptions subscriptions) {
        this.reads = reads;
        this.engine = engine;
        this.subscriptions = subscriptions;
    }

    /** The changes that are sent are those after the last event, or else after {@code after}. */
    void changes(Call call) {
        String last = lastEventId(call).orElse(new Parameters(call).after());
        reads.reached(
                call,
                last,
                collection -> subscriptions.follow(call, collection, last == null ? null : Token.parse(last)));
    }

    void watch(Call call) {
        Parameters parameters = new Parameters(call, "query", "q", "document", "namespaces", "variables", "minDepth");
        String query = parameters.optional("query");
        String words = parameters.optional("q");
        if ((query == null) == (words == null)) {
            throw ErrorCode.BAD_REQUEST.error("Give either \"query\", an XQuery, or \"q\", the words of a search.");
        }
        String document = parameters.optional("document");
        int minDepth = parameters.count("minDepth", 0);
        ObjectNode request = Json.object().put("query", query).put("document", document);
        Stream.of("namespaces", "variables").forEach(name -> request.set(name, parameters.json(name)));
        // A client that resumes at another replica must not be taken back in time.
        Optional<String> last = lastEventId(call);
        reads.reached(
                call,
                last.orElse(parameters.after()),
                collection -> subscriptions.watch(
                        call,
                        collection,
                        List.of(request, Optional.ofNullable(words), minDepth),
                        words == null
                                ? StandingQuery.of(
                                        engine, collection.settings(), collection::library, QueryRequest.parse(request))
                                : StandingQuery.ofSearch(engine, collection.settings(), words, minDepth, document),
                        last.orElse("")));
    }

    private static Optional<String> lastEventId(Call call) {
        return Optional.ofNullable(call.header("Last-Event-ID")).filter(id -> !id.isBlank());
    }
}
