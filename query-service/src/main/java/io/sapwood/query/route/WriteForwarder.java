package io.sapwood.query.route;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.http.Addresses;
import io.sapwood.model.http.Replies;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.WriteBarrier;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Streams writes on to ingest-service, and holds back each reply until this replica shows the write. */
public final class WriteForwarder implements AutoCloseable {
    private static final int MAX_CONNECTIONS = 256;
    private static final int CONNECT_TIMEOUT_MS = 5_000;
    private static final List<String> REQUEST_HEADERS = List.of(
            "Authorization",
            "Content-Encoding",
            "Content-Length",
            "Content-Type",
            "Idempotency-Key",
            "If-Match",
            "If-None-Match");
    private static final List<String> REPLY_HEADERS =
            List.of("Content-Type", "ETag", "Location", "Retry-After", "WWW-Authenticate");

    private final HttpClient client;
    private final URI ingest;
    private final WriteBarrier barrier;

    public WriteForwarder(Vertx vertx, URI ingest, WriteBarrier barrier) {
        this.ingest = ingest;
        this.barrier = barrier;
        client = vertx.createHttpClient(
                new HttpClientOptions().setConnectTimeout(CONNECT_TIMEOUT_MS),
                new PoolOptions().setHttp1MaxSize(MAX_CONNECTIONS));
    }

    public void install(Router router) {
        router.route(Addresses.COLLECTIONS + "/*")
                .method(HttpMethod.PUT)
                .method(HttpMethod.PATCH)
                .method(HttpMethod.DELETE)
                .handler(this::forward);
        router.postWithRegex(Addresses.COLLECTION + "/documents").handler(this::forward);
    }

    private void forward(RoutingContext context) {
        HttpServerRequest request = context.request().pause();
        RequestOptions options = new RequestOptions()
                .setAbsoluteURI(ingest.toString())
                .setURI(request.uri())
                .setMethod(request.method());
        client.request(options).onSuccess(forwarded -> send(context, forwarded)).onFailure(failure -> {
            request.resume();
            Replies.problem(
                    context,
                    ErrorCode.UNAVAILABLE.error(
                            "ingest-service cannot be reached, so nothing was written: " + failure.getMessage()));
        });
    }

    private void send(RoutingContext context, HttpClientRequest forwarded) {
        HttpServerRequest request = context.request();
        REQUEST_HEADERS.stream()
                .filter(request.headers()::contains)
                .forEach(name -> forwarded.putHeader(name, request.headers().getAll(name)));
        forwarded.setChunked(!request.headers().contains(HttpHeaders.CONTENT_LENGTH));
        if ("100-continue".equalsIgnoreCase(request.getHeader(HttpHeaders.EXPECT))) {
            context.response().writeContinue();
        }
        // An upload that is cut off must be cut off there too, and not look complete.
        request.pipe().endOnFailure(false).to(forwarded).onFailure(failure -> forwarded.reset());
        forwarded
                .response()
                .compose(reply -> reply.body().onSuccess(body -> answer(context, reply, body)))
                .onFailure(failure -> Replies.problem(
                        context,
                        ErrorCode.OUTCOME_UNKNOWN.error(
                                "ingest-service did not answer, and the write may or may not have happened: "
                                        + failure.getMessage())));
    }

    private void answer(RoutingContext context, HttpClientResponse reply, Buffer body) {
        JsonNode token =
                reply.statusCode() / 100 == 2 ? Json.parse(body.getBytes()).get("token") : null;
        CompletableFuture<Void> visible =
                token == null ? CompletableFuture.completedFuture(null) : barrier.visible(Token.parse(token.asText()));
        // The write is durable whether or not this replica has got there in time, and the reply must say so.
        visible.exceptionally(late -> null)
                .thenRun(() -> {
                    REPLY_HEADERS.stream()
                            .filter(reply.headers()::contains)
                            .forEach(name -> context.response().putHeader(name, reply.getHeader(name)));
                    context.response().setStatusCode(reply.statusCode()).end(body);
                })
                .exceptionally(failure -> {
                    Replies.problem(context, failure);
                    return null;
                });
    }

    @Override
    public void close() {
        client.close();
    }
}
