package io.sapwood.model.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletionException;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whole replies in JSON. Safe to call from any thread. */
public final class Replies {
    private static final Logger LOG = LoggerFactory.getLogger(Replies.class);

    private Replies() {}

    public static void json(RoutingContext context, int status, JsonNode body) {
        send(context.response(), status, "application/json", body);
    }

    /** Answers with the error or, if part of a reply has already gone out, cuts that reply off so that it shows. */
    public static void problem(RoutingContext context, Throwable failure) {
        SapwoodException error = explain(failure);
        HttpServerResponse response = context.response();
        if (response.headWritten()) {
            response.reset();
            return;
        }
        if (error.status() == 429 || error.status() == 503) {
            response.putHeader("Retry-After", "1");
        }
        send(response, error.status(), "application/problem+json", Json.of(error.toProblem()));
    }

    /** Gives the routes under {@code /v1} problem replies for failures and unknown addresses. */
    public static void installFallbacks(Router router) {
        router.route("/v1/*")
                .failureHandler(context -> problem(
                        context,
                        context.failure() != null
                                ? context.failure()
                                : ErrorCode.BAD_REQUEST.error(
                                        "The request was refused with status " + context.statusCode() + ".")));
        router.errorHandler(
                400, context -> problem(context, ErrorCode.BAD_REQUEST.error("The address is not a well-formed URL.")));
        router.route("/v1/*")
                .last()
                .handler(context -> problem(
                        context,
                        ErrorCode.NOT_FOUND.error(
                                "There is no route " + context.request().method() + " "
                                        + context.request().path() + ".")));
    }

    private static SapwoodException explain(Throwable failure) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        if (cause instanceof SapwoodException error) {
            return error;
        }
        if (cause instanceof KafkaException) {
            return ErrorCode.UNAVAILABLE.error("Kafka does not answer: " + cause.getMessage());
        }
        LOG.error("A request failed", cause);
        return ErrorCode.INTERNAL.error("The server failed; its log has the cause.");
    }

    private static void send(HttpServerResponse response, int status, String type, JsonNode body) {
        if (!response.closed() && !response.ended()) {
            response.setStatusCode(status)
                    .putHeader(HttpHeaders.CONTENT_TYPE, type)
                    .end(body + "\n");
        }
    }
}
