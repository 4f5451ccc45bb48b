package io.sapwood.ingest.http;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.update.Preconditions;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.http.Addresses;
import io.sapwood.model.http.Replies;
import io.sapwood.model.wire.Conditions;
import io.vertx.core.Context;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One HTTP request: what its headers say, its body, and the sending of its answer. */
final class Call {
    private static final Pattern CHARSET =
            Pattern.compile(";\\s*charset\\s*=\\s*\"?([^\";\\s]+)", Pattern.CASE_INSENSITIVE);

    /** A successful answer, with the point in the log that it reports and the document's version if it has one. */
    record Answer(int status, JsonNode body, String token, OptionalLong version) {}

    private final RoutingContext context;
    private final HttpServerRequest request;
    private final Context loop;
    private final Limits limits;
    private @Nullable BodyStream stream;
    private boolean taken;

    /** Call on the request's event loop. */
    Call(RoutingContext context, Limits limits) {
        this.context = context;
        this.limits = limits;
        request = context.request();
        loop = context.vertx().getOrCreateContext();
    }

    String collection() {
        return Addresses.collection(context);
    }

    String name() {
        return Addresses.name(context);
    }

    Conditions conditions() {
        return Preconditions.of(header("If-Match"), header("If-None-Match"), header("Idempotency-Key"));
    }

    @Nullable
    Charset charset() {
        Matcher parameter = CHARSET.matcher(Objects.requireNonNullElse(header("Content-Type"), ""));
        return parameter.find() ? XmlParser.charset(parameter.group(1)) : null;
    }

    boolean isGzipped() {
        String coding = Objects.requireNonNullElse(header("Content-Encoding"), "");
        return switch (coding.strip().toLowerCase(Locale.ROOT)) {
            case "", "identity" -> false;
            case "gzip", "x-gzip" -> true;
            default ->
                throw ErrorCode.UNSUPPORTED_MEDIA_TYPE.error(
                        "The Content-Encoding \"" + coding + "\" is not supported. Send the body plain or as gzip.");
        };
    }

    /** The Content-Length, or -1. */
    long declaredLength() {
        String length = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        return length == null ? -1 : Long.parseLong(length.strip());
    }

    /** The body, for another thread to read. Call on the event loop. */
    InputStream stream() {
        stream = new BodyStream(request, loop, limits);
        return stream;
    }

    /** A body that is known to be small. Call on the event loop, where the future also completes. */
    CompletableFuture<byte[]> wholeBody() {
        taken = true;
        CompletableFuture<byte[]> body = new CompletableFuture<>();
        request.body()
                .onSuccess(buffer -> body.complete(buffer.getBytes()))
                .onFailure(e -> body.completeExceptionally(ErrorCode.BAD_REQUEST.error("The upload was cut off.")));
        invite(request);
        request.resume();
        return body;
    }

    /** Sends the answer or the problem. Safe for any thread. */
    void finish(@Nullable Answer answer, @Nullable Throwable failure) {
        loop.runOnContext(now -> {
            if (!request.isEnded()) {
                discardRest();
            }
            if (answer == null) {
                Replies.problem(context, requireNonNull(failure));
            } else if (!context.response().closed()) {
                answer.version.ifPresent(v -> context.response().putHeader(HttpHeaders.ETAG, "\"" + v + "\""));
                Replies.json(context, answer.status, answer.body);
            }
        });
    }

    /** Tells a client that waits for leave to send its body. */
    static void invite(HttpServerRequest request) {
        if (waitsForLeave(request)
                && !request.response().closed()
                && !request.response().headWritten()) {
            request.response().writeContinue();
        }
    }

    private static boolean waitsForLeave(HttpServerRequest request) {
        return "100-continue".equalsIgnoreCase(request.getHeader(HttpHeaders.EXPECT));
    }

    /**
     * Many clients read no answer until they have sent everything, and closing on them would lose it. So the rest of
     * the body is read and dropped, for a limited time.
     */
    private void discardRest() {
        boolean http1 = request.version() != HttpVersion.HTTP_2;
        boolean invited = taken || (stream != null && stream.invited());
        if (http1 && waitsForLeave(request) && !invited && !context.response().closed()) {
            // The body may or may not follow, so nothing else can use this connection.
            context.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        }
        long timer = loop.owner().setTimer(limits.getInt(Limit.IDLE_MILLIS), id -> {
            if (http1) {
                request.connection().close();
            } else {
                request.response().reset();
            }
        });
        request.handler(ignored -> {})
                .endHandler(end -> loop.owner().cancelTimer(timer))
                .exceptionHandler(failure -> loop.owner().cancelTimer(timer))
                .resume();
    }

    /** Repeated headers are one list. */
    private @Nullable String header(String name) {
        return request.headers().contains(name)
                ? String.join(",", request.headers().getAll(name))
                : null;
    }
}
