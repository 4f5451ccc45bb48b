package io.sapwood.query.route;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.edge.Endpoints;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.call.Place;
import io.sapwood.edge.call.WriteReply;
import io.sapwood.edge.http.Addresses;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.WriteBarrier;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.PemTrustOptions;
import java.net.URI;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** Streams writes on to ingest-service, and holds back each reply until this replica shows the write. */
public final class WriteForwarder implements AutoCloseable {
    private static final int MAX_CONNECTIONS = 256;
    private static final int CONNECT_TIMEOUT_MS = 5_000;

    /** Longer than ingest-service waits for a labeler, so that its own verdict comes first. */
    private static final long REPLY_TIMEOUT_MS = 150_000;

    private final HttpClient client;
    private final URI ingest;
    private final WriteBarrier barrier;

    /** @param authority a PEM file to check ingest-service's certificate against, instead of the JVM's authorities */
    public WriteForwarder(Vertx vertx, URI ingest, Optional<String> authority, WriteBarrier barrier) {
        this.ingest = ingest;
        this.barrier = barrier;
        HttpClientOptions options = new HttpClientOptions();
        authority.ifPresent(file -> options.setTrustOptions(new PemTrustOptions().addCertPath(file)));
        client = vertx.createHttpClient(options, new PoolOptions().setHttp1MaxSize(MAX_CONNECTIONS));
    }

    public void install(Endpoints endpoints) {
        Stream.of(Operation.values())
                .filter(Operation::isIngested)
                .forEach(operation -> endpoints.serve(operation, call -> forward(operation, call)));
    }

    private void forward(Operation operation, Call call) {
        RequestOptions options = new RequestOptions()
                .setAbsoluteURI(ingest.toString())
                .setURI(Addresses.of(operation, call) + Addresses.query(call))
                .setMethod(HttpMethod.valueOf(operation.method()))
                .setConnectTimeout(CONNECT_TIMEOUT_MS);
        Stream.concat(Place.headers().stream(), Stream.of("Authorization"))
                .forEach(name ->
                        Optional.ofNullable(call.header(name)).ifPresent(value -> options.putHeader(name, value)));
        client.request(options)
                .onSuccess(request -> new Forwarded(call, request).send())
                .onFailure(failure -> call.fail(ErrorCode.UNAVAILABLE.error(
                        "ingest-service cannot be reached, so nothing was written: " + failure.getMessage())));
    }

    /** One write on its way. Its state belongs to the call's event loop. */
    private final class Forwarded implements Call.Receiver {
        private final Call call;
        private final HttpClientRequest request;
        private boolean sentWhole;

        Forwarded(Call call, HttpClientRequest request) {
            this.call = call;
            this.request = request;
        }

        void send() {
            if (call.declaredLength() < 0) {
                request.setChunked(true);
            } else {
                request.putHeader(HttpHeaders.CONTENT_LENGTH, Long.toString(call.declaredLength()));
            }
            request.drainHandler(drained -> call.resume()).exceptionHandler(this::lost);
            request.response()
                    .compose(reply -> reply.body().map(body -> {
                        answer(reply, Json.parse(body.getBytes()));
                        return body;
                    }))
                    .onFailure(this::lost);
            // An upload that is cut off or refused must be cut off there too, and not look complete.
            call.whenOver(status -> call.loop().runOnContext(now -> {
                if (!sentWhole) {
                    request.reset();
                }
            }));
            call.receive(this);
            call.resume();
        }

        @Override
        public void data(Buffer data) {
            request.write(data);
            if (request.writeQueueFull()) {
                call.pause();
            }
        }

        @Override
        public void end(boolean whole) {
            if (whole) {
                sentWhole = true;
                request.idleTimeout(REPLY_TIMEOUT_MS).end();
            } else {
                call.fail(ErrorCode.BAD_REQUEST.error("The upload was cut off."));
            }
        }

        private void answer(HttpClientResponse reply, JsonNode body) {
            if (reply.statusCode() / 100 == 2) {
                String tag = reply.getHeader(HttpHeaders.ETAG);
                OptionalLong version = tag == null
                        ? OptionalLong.empty()
                        : OptionalLong.of(body.path("version").asLong());
                new WriteReply(reply.statusCode(), body, version).send(call, Optional.of(barrier));
            } else {
                call.fail(new SapwoodException(
                        reply.statusCode(),
                        body.required("code").asText(),
                        body.path("detail").asText(),
                        body.path("line").asInt(),
                        body.path("column").asInt()));
            }
        }

        /** Part of a batch may have been stored even if its request never ended. */
        private void lost(Throwable failure) {
            call.fail(ErrorCode.OUTCOME_UNKNOWN.error(
                    "ingest-service did not answer, and the write may or may not have happened: "
                            + failure.getMessage()));
        }
    }

    @Override
    public void close() {
        client.close();
    }
}
