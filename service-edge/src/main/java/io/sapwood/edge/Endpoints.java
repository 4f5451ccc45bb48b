package io.sapwood.edge;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.sapwood.api.v1.SapwoodGrpc;
import io.sapwood.edge.access.AccessControl;
import io.sapwood.edge.access.Right;
import io.sapwood.edge.access.Rights;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.InnerCall;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.grpc.GrpcCall;
import io.sapwood.edge.grpc.Problems;
import io.sapwood.edge.grpc.StandardServices;
import io.sapwood.edge.http.Addresses;
import io.sapwood.edge.http.ApplicationCall;
import io.sapwood.edge.http.HttpCall;
import io.sapwood.edge.http.OpenApi;
import io.sapwood.edge.peer.PeerKeys;
import io.sapwood.edge.peer.PeerRoutes;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.StaticHandler;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The routes of a service. Every request but for health, for a page or from a peer is authenticated first, and every call is authorised. */
public final class Endpoints {
    private static final String RIGHTS = "sapwood.rights";

    private static final String PAGE_FILES = "/console/";

    private final Router router;
    private final AccessControl access;
    private final RequestTimes times;
    private volatile Dispatcher dispatcher = (operation, call, handler) -> handler.accept(call);
    private final Map<Operation, Consumer<Call>> served = new ConcurrentSkipListMap<>();

    /** The routes that are for certain methods, each with a pattern of its paths. */
    private final Map<Route, Pattern> addresses = new ConcurrentHashMap<>();

    /** Decides where a call that has been authorised is answered. */
    public interface Dispatcher {
        /** The handler would answer it here. */
        void dispatch(Operation operation, Call call, Consumer<Call> handler);
    }

    Endpoints(Router router, AccessControl access, PrometheusMeterRegistry meters, BooleanSupplier ready) {
        this.router = router;
        this.access = access;
        times = new RequestTimes(meters);
        router.route().order(-1).handler(this::authenticate);
        route("/q/metrics", HttpMethod.GET)
                .handler(context -> text(context, "text/plain; version=0.0.4", meters.scrape()));
        route("/q/openapi", HttpMethod.GET)
                .handler(context ->
                        text(context, Call.JSON, OpenApi.of(served.keySet()).toPrettyString()));
        routeMatching("/grpc\\.(health|reflection)\\..*", HttpMethod.POST).handler(new StandardServices(ready));
        router.errorHandler(
                400, context -> refuse(context, ErrorCode.BAD_REQUEST.error("The address is not a well-formed URL.")));
        for (int status : List.of(404, 405)) {
            router.errorHandler(status, this::refuseUnrouted);
        }
    }

    /** Serves an operation over HTTP and gRPC. The handler starts on the event loop; what it throws is the answer. */
    public void serve(Operation operation, Consumer<Call> handler) {
        String name = operation.rpc().getName();
        Consumer<Call> guarded = call -> {
            times.measure(name, call);
            try {
                if (operation.hasCollection()) {
                    call.rights().require(operation.right(), call.collection());
                }
                dispatcher.dispatch(operation, call, handler);
            } catch (RuntimeException e) {
                call.fail(e);
            }
        };
        served.put(operation, guarded);
        Route http = routeMatching(Addresses.pattern(operation), HttpMethod.valueOf(operation.method()));
        (operation == Operation.GET_DOCUMENT ? http.method(HttpMethod.HEAD) : http)
                .handler(context -> guarded.accept(new HttpCall(context, context.get(RIGHTS))));
        route("/" + SapwoodGrpc.SERVICE_NAME + "/" + name, HttpMethod.POST)
                .handler(context -> GrpcCall.start(operation, context, context.get(RIGHTS), guarded));
    }

    /** Offers rpcs to other replicas, and from now on leaves it to the dispatcher which calls go to those. */
    public PeerRoutes joinPeers(PeerKeys keys, Dispatcher replacement) {
        dispatcher = replacement;
        return new PeerRoutes(router, keys);
    }

    /** Answers a call that has come by no route, if its rights allow. The operation is named as in gRPC. */
    public void answer(String operation, Call call) {
        served.keySet().stream()
                .filter(known -> known.rpc().getName().equals(operation))
                .findAny()
                .map(served::get)
                .ifPresentOrElse(
                        handler -> handler.accept(call),
                        () -> call.fail(
                                ErrorCode.UNAVAILABLE.error("This replica has no operation " + operation + ".")));
    }

    /** Serves the endpoints and files of collections, to those who may read them. */
    public void serveApplications(Consumer<ApplicationCall> handler) {
        router.route(ApplicationCall.ROOT + "*").handler(context -> {
            ApplicationCall call = new ApplicationCall(context, context.get(RIGHTS));
            times.measure("Application", call);
            try {
                call.rights().require(Right.READ, call.collection());
                handler.accept(call);
            } catch (RuntimeException e) {
                call.fail(e);
            }
        });
    }

    /** Makes an operation with a JSON body for the caller of another, under that one's rights. Call on its event loop. */
    public CompletableFuture<JsonNode> callFor(Call caller, Operation operation, JsonNode body) {
        return callFor(caller, operation, "", body);
    }

    /** The same for an operation on a named document or resource. */
    public CompletableFuture<JsonNode> callFor(Call caller, Operation operation, String name, JsonNode body) {
        InnerCall call = new InnerCall(caller, name, body);
        Consumer<Call> handler = served.get(operation);
        if (handler == null) {
            call.fail(ErrorCode.NOT_FOUND.error("This service takes no writes."));
        } else {
            handler.accept(call);
        }
        return call.reply();
    }

    /** Serves the files of a web page from a folder of the class path: its index at {@code /}, and all at {@code /console}. */
    public void servePage(String folder) {
        StaticHandler files = StaticHandler.create(folder).setMaxAgeSeconds(0).setDefaultContentEncoding("UTF-8");
        route("/", HttpMethod.GET).handler(context -> context.reroute(PAGE_FILES + "index.html"));
        known(Pattern.quote(PAGE_FILES) + ".*", router.get(PAGE_FILES + "*")).handler(context -> {
            context.response()
                    .putHeader(
                            "Content-Security-Policy",
                            "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'")
                    .putHeader("X-Content-Type-Options", "nosniff");
            files.handle(context);
        });
    }

    private Route route(String path, HttpMethod method) {
        return known(Pattern.quote(path), router.route(method, path));
    }

    private Route routeMatching(String paths, HttpMethod method) {
        return known(paths, router.routeWithRegex(method, paths));
    }

    private Route known(String paths, Route route) {
        addresses.put(route, Pattern.compile(paths));
        return route;
    }

    private void refuseUnrouted(RoutingContext context) {
        HttpMethod method = context.request().method();
        String path = context.request().path();
        Set<String> allowed = new TreeSet<>();
        addresses.forEach((route, paths) -> {
            if (paths.matcher(context.normalizedPath()).matches()) {
                route.methods().forEach(each -> allowed.add(each.name()));
            }
        });
        if (allowed.isEmpty() || allowed.contains(method.name())) {
            refuse(context, ErrorCode.NOT_FOUND.error("There is no route " + method + " " + path + "."));
        } else {
            String methods = String.join(", ", allowed);
            context.response().putHeader(HttpHeaders.ALLOW, methods);
            refuse(
                    context,
                    ErrorCode.METHOD_NOT_ALLOWED.error(path + " takes " + methods + ", and not " + method + "."));
        }
    }

    /** The page holds no data, and is where a token is entered. */
    private static boolean isPage(String path) {
        return path.equals("/") || path.startsWith(PAGE_FILES);
    }

    private void authenticate(RoutingContext context) {
        String path = context.normalizedPath();
        if (isPage(path)
                || path.equals("/q/health")
                || path.startsWith("/q/health/")
                || path.startsWith("/grpc.health.v1.Health/")
                || path.startsWith(PeerRoutes.ROOT)) {
            context.next();
            return;
        }
        // Quarkus has paused the request, so none of its body is lost while a token is being verified.
        access.authenticate(context.request(), path.startsWith(ApplicationCall.ROOT), context.vertx())
                .onSuccess(rights -> context.put(RIGHTS, rights).next())
                .onFailure(failure -> refuse(context, Call.explain(failure)));
    }

    private static void refuse(RoutingContext context, SapwoodException error) {
        if (String.valueOf(context.request().getHeader(HttpHeaders.CONTENT_TYPE))
                .startsWith("application/grpc")) {
            Problems.refuse(context.request(), error);
        } else if (context.request().path().startsWith(ApplicationCall.ROOT)) {
            new ApplicationCall(context, Rights.NONE).fail(error);
        } else {
            new HttpCall(context, Rights.NONE).fail(error);
        }
    }

    private static void text(RoutingContext context, String mediaType, String text) {
        context.response().putHeader(HttpHeaders.CONTENT_TYPE, mediaType).end(text);
    }
}
