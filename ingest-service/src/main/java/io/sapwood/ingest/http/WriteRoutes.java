package io.sapwood.ingest.http;

import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.http.Addresses;
import io.sapwood.model.http.Replies;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** The routes of all writes. Each takes only its own method, since the routes of reads may share the router. */
public final class WriteRoutes {
    private record Route(
            HttpMethod method,
            String pattern,
            BiFunction<WriteHandlers, Call, CompletableFuture<Call.Answer>> action) {}

    private static final List<Route> ROUTES = List.of(
            new Route(HttpMethod.PATCH, Addresses.DOCUMENT, WriteHandlers::updateDocument),
            new Route(HttpMethod.PUT, Addresses.DOCUMENT, WriteHandlers::putDocument),
            new Route(HttpMethod.DELETE, Addresses.DOCUMENT, WriteHandlers::deleteDocument),
            new Route(HttpMethod.POST, Addresses.COLLECTION + "/documents", WriteHandlers::putBatch),
            new Route(HttpMethod.PUT, Addresses.RESOURCE, WriteHandlers::putResource),
            new Route(HttpMethod.DELETE, Addresses.RESOURCE, WriteHandlers::deleteResource),
            new Route(HttpMethod.PUT, Addresses.COLLECTION, WriteHandlers::putCollection),
            new Route(HttpMethod.DELETE, Addresses.COLLECTION, WriteHandlers::deleteCollection));

    private WriteRoutes() {}

    /** {@code handlers} gives nothing while the service is not connected, and writes then get a 503. */
    public static void install(Router router, Limits limits, Supplier<Optional<WriteHandlers>> handlers) {
        for (Route route : ROUTES) {
            router.routeWithRegex(route.method, route.pattern)
                    .handler(context -> serve(route, new Call(context, limits), handlers.get()));
        }
        Replies.installFallbacks(router);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The call takes both outcomes.
    private static void serve(Route route, Call call, Optional<WriteHandlers> connected) {
        try {
            WriteHandlers handlers =
                    connected.orElseThrow(() -> ErrorCode.UNAVAILABLE.error("The server is starting or stopping."));
            route.action
                    .apply(handlers, call)
                    .thenCompose(handlers::onceVisible)
                    .whenComplete(call::finish);
        } catch (RuntimeException e) {
            call.finish(null, e);
        }
    }
}
