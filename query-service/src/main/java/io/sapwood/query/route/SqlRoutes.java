package io.sapwood.query.route;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.Endpoints;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.mirror.Mirror;
import io.sapwood.mirror.statement.RowFormat;
import io.sapwood.mirror.statement.SqlRequest;
import io.sapwood.mirror.view.SqlView;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Fields;
import io.sapwood.model.json.Json;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A caller's own SQL on the mirror, under the limits of queries, and the views that it can read. */
final class SqlRoutes {
    private final Endpoints endpoints;
    private final Reads reads;
    private final QueryEngine engine;
    private final Mirror mirror;

    SqlRoutes(Endpoints endpoints, Reads reads, QueryEngine engine, Mirror mirror) {
        this.endpoints = endpoints;
        this.reads = reads;
        this.engine = engine;
        this.mirror = mirror;
    }

    void install() {
        endpoints.serve(Operation.SQL, this::sql);
        endpoints.serve(Operation.LIST_VIEWS, this::views);
        endpoints.serve(Operation.PUT_VIEW, this::putView);
        endpoints.serve(Operation.DELETE_VIEW, this::deleteView);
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
                            out -> mirror.statements(read.info(), read.snapshot())
                                    .run(request, format, out)));
        });
    }

    private void views(Call call) {
        reads.collection(call, new Parameters(call).after(), read -> {
            ObjectNode json = Json.object();
            ArrayNode list = json.putArray("views");
            for (String name : SqlView.namesIn(read.info())) {
                ObjectNode entry = list.addObject().put("name", name);
                try {
                    entry.setAll(SqlView.read(read.info(), name).toJson());
                } catch (SapwoodException e) {
                    entry.put("problem", e.getMessage());
                }
            }
            read.send(json);
        });
    }

    private void putView(Call call) {
        String name = call.name();
        reads.withBody(call, body -> {
            boolean dryRun = new Fields(
                            body, "The view", ErrorCode.BAD_VIEW, List.of("rows", "columns", "namespaces", "dryRun"))
                    .bool("dryRun", false);
            SqlView given = SqlView.parse(name, ((ObjectNode) body).without("dryRun"));
            reads.collection(
                    call,
                    null,
                    read -> engine.withinLimits(read.out(), read.cancellation(), out -> {
                        ObjectNode view = mirror.statements(read.info(), read.snapshot())
                                .complete(given)
                                .toJson();
                        ObjectNode reply = Json.object().put("name", name).setAll(view);
                        read.send(
                                dryRun
                                        ? reply
                                        : reply.set(
                                                "token",
                                                written(call, Operation.PUT_RESOURCE, name, view)
                                                        .join()
                                                        .get("token")));
                    }));
        });
    }

    private void deleteView(Call call) {
        String name = call.name();
        if (!reads.collection(call).resources().containsKey(SqlView.resourceOf(name))) {
            throw SqlView.notFound(name);
        }
        Reads.answerFailure(
                call,
                written(call, Operation.DELETE_RESOURCE, name, Json.object())
                        .thenAccept(reply -> call.end(Buffer.buffer(
                                Json.object().put("name", name).set("token", reply.get("token")) + "\n"))));
    }

    /** Has the view's resource written, as if by the caller. */
    private CompletableFuture<JsonNode> written(Call call, Operation operation, String view, JsonNode body) {
        return CompletableFuture.completedFuture(SqlView.resourceOf(view))
                .thenComposeAsync(
                        resource -> endpoints.callFor(call, operation, resource, body),
                        task -> call.loop().runOnContext(now -> task.run()));
    }
}
