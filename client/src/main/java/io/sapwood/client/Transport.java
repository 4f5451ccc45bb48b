package io.sapwood.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import javax.net.ssl.SSLException;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.impl.DefaultConnectionReuseStrategy;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.impl.io.HttpRequestExecutor;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/** Makes one attempt at a request, and turns whatever goes wrong on the wire into a {@link Failure}. Thread-safe. */
final class Transport {
    private final URI url;
    private final @Nullable String bearerToken;
    private final Connections connections;
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile boolean hasAnswered;

    Transport(URI url, @Nullable String bearerToken, @Nullable Path authorities) {
        this.url = url;
        this.bearerToken = bearerToken;
        connections = new Connections(url, authorities);
    }

    /**
     * Returns the reply, whatever its status, once its head has come. The caller closes it.
     *
     * @param timeout for how long the server may be silent; zero is for ever
     */
    Reply send(Request request, Duration timeout) {
        DefaultBHttpClientConnection connection = connect();
        boolean handedOver = false;
        try {
            connection.setSocketTimeout(Timeout.ofMilliseconds(timeout.toMillis()));
            ClassicHttpRequest message = message(request, connection);
            HttpCoreContext context = HttpCoreContext.create();
            ClassicHttpResponse response = new HttpRequestExecutor().execute(message, connection, context);
            hasAnswered = true;
            boolean reusable = response.getCode() / 100 == 2
                    && connection.isConsistent()
                    && DefaultConnectionReuseStrategy.INSTANCE.keepAlive(message, response, context);
            Reply reply = new Reply(this, response, complete -> {
                if (complete && reusable) {
                    connections.giveBack(connection);
                } else {
                    connections.discard(connection);
                }
            });
            handedOver = true;
            return reply;
        } catch (IOException | HttpException e) {
            throw broken(e);
        } finally {
            if (!handedOver) {
                connections.discard(connection);
            }
        }
    }

    /** Whether there has ever been a server at the address. */
    boolean hasAnswered() {
        return hasAnswered;
    }

    /** Pauses that end when this is closed. */
    Backoff backoff() {
        return new Backoff(closed);
    }

    URI url() {
        return url;
    }

    void close() {
        closed.countDown();
        connections.close();
    }

    /** The failure for an exception that came after a request had begun. */
    Failure broken(Exception cause) {
        if (closed.getCount() == 0) {
            return new Failure(
                    Failure.problem(Failure.CLOSED, "The client was closed during the request."), cause, true);
        }
        if (cause instanceof JsonProcessingException || cause instanceof HttpException) {
            return unreachable(
                    "What answers at " + url + " is not Sapwood.", new ProtocolException(cause.getMessage()), true);
        }
        if (cause instanceof SocketTimeoutException) {
            return new Failure(Failure.problem("timeout", url + " has been silent for too long."), cause, true);
        }
        return unreachable(
                "The connection to " + url + " broke before the reply was complete. The request may have failed"
                        + " midway, or the server has stopped.",
                cause,
                true);
    }

    private DefaultBHttpClientConnection connect() {
        if (closed.getCount() == 0) {
            throw Failure.of(Failure.CLOSED, "The client is closed.");
        }
        try {
            return connections.take();
        } catch (SSLException e) {
            throw unreachable("TLS with " + url + " failed (" + e.getMessage() + ").", e, false);
        } catch (IOException e) {
            String reason = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
            throw unreachable("No server answers at " + url + " (" + reason + ").", e, false);
        }
    }

    private static Failure unreachable(String detail, Exception cause, boolean wasSent) {
        return new Failure(Failure.problem(Failure.UNREACHABLE, detail), cause, wasSent);
    }

    private ClassicHttpRequest message(Request request, DefaultBHttpClientConnection connection) {
        ClassicHttpRequest message =
                new BasicClassicHttpRequest(request.method, null, null, url.getRawPath() + request.target);
        message.setHeader("Host", url.getRawAuthority());
        // A reply that fails after its start then names the problem in a trailer.
        message.setHeader("TE", "trailers");
        message.setHeader("Connection", "TE");
        message.setHeader("Prefer", "problem-trailer");
        if (bearerToken != null) {
            message.setHeader("Authorization", "Bearer " + bearerToken);
        }
        request.headers.forEach(message::setHeader);
        Request.Body body = request.body;
        if (body != null) {
            if (request.length < 0) {
                message.setHeader("Transfer-Encoding", "chunked");
            } else {
                message.setHeader("Content-Length", request.length);
            }
            message.setEntity(new EntityTemplate(
                    request.length,
                    null,
                    null,
                    out -> BodyOutput.write(body, out, () -> connections.discard(connection))));
        }
        return message;
    }
}
