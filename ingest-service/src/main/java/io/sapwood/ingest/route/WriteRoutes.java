package io.sapwood.ingest.route;

import io.sapwood.edge.Endpoints;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.call.WriteReply;
import io.sapwood.model.log.WriteBarrier;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The table of writes. */
public final class WriteRoutes {
    private WriteRoutes() {}

    @SuppressWarnings("FutureReturnValueIgnored") // The call takes both outcomes.
    public static void install(Endpoints endpoints, WriteHandlers handlers, Optional<WriteBarrier> barrier) {
        Map<Operation, Function<Call, CompletableFuture<WriteReply>>> routes = Map.of(
                Operation.UPDATE_DOCUMENT,
                handlers::updateDocument,
                Operation.UPDATE,
                handlers::update,
                Operation.PUT_DOCUMENT,
                handlers::putDocument,
                Operation.DELETE_DOCUMENT,
                handlers::deleteDocument,
                Operation.PURGE_HISTORY,
                handlers::purgeHistory,
                Operation.PUT_DOCUMENTS,
                handlers::putBatch,
                Operation.PUT_RESOURCE,
                handlers::putResource,
                Operation.DELETE_RESOURCE,
                handlers::deleteResource,
                Operation.PUT_COLLECTION,
                handlers::putCollection,
                Operation.DELETE_COLLECTION,
                handlers::deleteCollection);
        routes.forEach((operation, handler) -> endpoints.serve(
                operation,
                call -> handler.apply(call).whenComplete((reply, failure) -> {
                    if (failure == null) {
                        reply.send(call, barrier);
                    } else {
                        call.fail(failure);
                    }
                })));
    }
}
