package io.sapwood.edge.http;

import io.sapwood.api.v1.Event;
import io.sapwood.edge.access.Rights;
import io.sapwood.edge.call.Call;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.impl.ConnectionBase;
import io.vertx.ext.web.RoutingContext;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A call over HTTP. */
public sealed class HttpCall extends Call permits ApplicationCall {
    /** How long the rest of a body is read after its request has been answered. */
    private static final long LINGER_MS = 60_000;

    private final RoutingContext context;
    final HttpServerRequest request;
    final HttpServerResponse response;
    private volatile boolean bodyUnread;
    private volatile boolean sendsEvents;
    private boolean invited;

    public HttpCall(RoutingContext context, Rights rights) {
        super(rights);
        this.context = context;
        request = context.request();
        response = context.response();
        bodyUnread = !request.isEnded()
                && (declaredLength() > 0
                        || request.headers().contains(HttpHeaders.TRANSFER_ENCODING)
                        || request.version() == HttpVersion.HTTP_2);
        context.addEndHandler(ended -> clientLeft());
    }

    @Override
    public String protocol() {
        return "http";
    }

    @Override
    public String collection() {
        return Addresses.collection(request.path());
    }

    @Override
    public String name() {
        return Addresses.name(request.path());
    }

    @Override
    public @Nullable String header(String name) {
        return request.headers().contains(name)
                ? String.join(",", request.headers().getAll(name))
                : null;
    }

    @Override
    public Map<String, String> parameters() {
        Map<String, String> parameters = new HashMap<>();
        try {
            // A semicolon is part of a value, as it may be of an XPath.
            request.params(true).forEach(parameters::putIfAbsent);
        } catch (IllegalArgumentException e) {
            throw ErrorCode.BAD_REQUEST.error("The parameters are not percent-encoded properly.");
        }
        return parameters;
    }

    /** Vert.x gives the accepted types best first. */
    @Override
    public boolean prefers(String mediaType) {
        return context.parsedHeaders().accept().stream()
                .filter(type -> type.weight() > 0)
                .map(type -> type.value().strip().toLowerCase(Locale.ROOT))
                .filter(type -> type.equals(mediaType) || type.equals(JSON))
                .findFirst()
                .filter(mediaType::equals)
                .isPresent();
    }

    @Override
    public boolean wantsBody() {
        return !request.method().equals(HttpMethod.HEAD);
    }

    @Override
    public final long declaredLength() {
        String length = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        return length == null ? -1 : Long.parseLong(length.strip());
    }

    @Override
    public void receive(Receiver receiver) {
        if (request.isEnded()) {
            receiver.end(true);
            return;
        }
        request.pause()
                .handler(receiver::data)
                .exceptionHandler(failure -> receiver.end(false))
                .endHandler(end -> {
                    bodyUnread = false;
                    receiver.end(true);
                });
    }

    @Override
    public void resume() {
        if (!invited && waitsForLeave() && !response.closed() && !response.headWritten()) {
            response.writeContinue();
        }
        invited = true;
        if (!request.isEnded()) {
            request.resume();
        }
    }

    @Override
    public void pause() {
        request.pause();
    }

    @Override
    protected Future<Void> send(Head head, Buffer part) {
        if (!response.headWritten()) {
            describe(head).setChunked(true);
        }
        return response.write(part);
    }

    @Override
    protected Future<Void> sendEvents(List<Event> events) {
        StringBuilder text = new StringBuilder();
        for (Event event : events) {
            text.append(event.type().isEmpty() ? ": alive" : "event: " + event.type() + "\ndata: " + event.json());
            text.append("\nid: ").append(event.id()).append("\n\n");
        }
        if (!sendsEvents) {
            sendsEvents = true;
            response.putHeader(HttpHeaders.CACHE_CONTROL, "no-store");
        }
        return send(Head.of("text/event-stream"), Buffer.buffer(text.toString()));
    }

    /**
     * Closing in the usual way would first wait for the client to read what is queued. It would also call none of the
     * response's handlers, by which Quarkus counts the requests that a shutdown has to wait for.
     */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // There is nobody left to tell.
    protected void reset() {
        if (request.version() != HttpVersion.HTTP_2 && request.connection() instanceof ConnectionBase connection) {
            connection.channelHandlerContext().close();
        } else {
            response.reset();
        }
    }

    @Override
    protected void sendLast(Head head, Buffer last) {
        finish(() -> {
            if (!response.headWritten()) {
                describe(head).setChunked(!wantsBody() && head.status() != 304);
            }
            response.end(last);
        });
    }

    @Override
    protected void sendProblem(SapwoodException problem) {
        finish(() -> {
            if (sendsEvents && response.headWritten()) {
                response.end("event: problem\ndata: " + Json.of(problem.toProblem()) + "\n\n");
                return;
            } else if (response.headWritten() && ProblemTrailer.isWanted(request)) {
                response.putTrailer(ProblemTrailer.NAME, ProblemTrailer.of(problem))
                        .end();
                return;
            } else if (response.headWritten()) {
                reset();
                return;
            }
            if (problem.status() == 429 || problem.status() == 503) {
                response.putHeader("Retry-After", "1");
            } else if (problem.status() == 401) {
                response.putHeader("WWW-Authenticate", challenge());
            }
            describe(new Head(problem.status(), "application/problem+json", OptionalLong.empty()))
                    .end(Json.of(problem.toProblem()) + "\n");
        });
    }

    String challenge() {
        return "Bearer";
    }

    void addHeaders(Head head) {
        if (!head.mediaType().equals(JSON)) {
            // A browser would otherwise run the scripts of a stored XHTML or SVG document as this server's own.
            response.putHeader("Content-Security-Policy", "sandbox; default-src 'none'; style-src 'unsafe-inline'")
                    .putHeader("X-Content-Type-Options", "nosniff");
        }
    }

    private HttpServerResponse describe(Head head) {
        head.version().ifPresent(version -> response.putHeader(HttpHeaders.ETAG, "\"" + version + "\""));
        addHeaders(head);
        response.setStatusCode(head.status());
        // A cache would take the type of a 304 for that of what it has stored.
        return head.status() == 304 ? response : response.putHeader(HttpHeaders.CONTENT_TYPE, head.mediaType());
    }

    private void finish(Runnable ending) {
        if (bodyUnread) {
            loop().runOnContext(now -> {
                discardBody();
                bodyUnread = false;
                finish(ending);
            });
        } else if (!response.closed()) {
            ending.run();
        }
    }

    /**
     * Many clients read no answer until they have sent everything, and closing on them would lose it. So the rest of
     * the body is read and dropped, for a limited time.
     */
    private void discardBody() {
        if (request.isEnded() || response.closed()) {
            return;
        }
        boolean http1 = request.version() != HttpVersion.HTTP_2;
        if (http1 && waitsForLeave() && !invited && !response.headWritten()) {
            // The body may or may not follow, so nothing else can use this connection.
            response.putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        }
        Vertx vertx = loop().owner();
        long timer = vertx.setTimer(LINGER_MS, id -> {
            if (http1) {
                request.connection().close();
            } else {
                response.reset();
            }
        });
        request.handler(ignored -> {})
                .endHandler(end -> vertx.cancelTimer(timer))
                .exceptionHandler(failure -> vertx.cancelTimer(timer))
                .resume();
    }

    private boolean waitsForLeave() {
        return "100-continue".equalsIgnoreCase(request.getHeader(HttpHeaders.EXPECT));
    }
}
