package io.sapwood.cli.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.impl.DefaultConnectionReuseStrategy;
import org.apache.hc.core5.http.impl.io.ChunkedInputStream;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnectionFactory;
import org.apache.hc.core5.http.impl.io.HttpRequestExecutor;
import org.apache.hc.core5.http.impl.io.MonitoringResponseOutOfOrderStrategy;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.apache.hc.core5.io.CloseMode;
import org.jspecify.annotations.Nullable;

/**
 * A Sapwood server. Calls may come from many threads; they reuse connections, wait while the server says it is
 * busy, and throw {@link Failure} for everything but a 2xx reply.
 */
public final class Server implements AutoCloseable {
    /** The code of the failure for a server that cannot be reached, or that went away. */
    public static final String UNREACHABLE = "unreachable";

    private static final int CONNECT_TIMEOUT_MS = 10_000;
    private static final int MAX_ATTEMPTS_WHILE_BUSY = 300;
    private static final int MAX_ATTEMPTS_WHILE_UNAVAILABLE = 10;
    private static final long MAX_IDLE_NANOS = TimeUnit.SECONDS.toNanos(2);

    // Looking for a reply after every megabyte sent lets the server refuse a large upload early.
    private static final DefaultBHttpClientConnectionFactory CONNECTIONS = DefaultBHttpClientConnectionFactory.builder()
            .responseOutOfOrderStrategy(new MonitoringResponseOutOfOrderStrategy(1 << 20))
            .build();

    /** Reads the body of a successful reply. */
    public interface Reading<T> {
        T read(InputStream body) throws IOException;
    }

    private record Idle(DefaultBHttpClientConnection connection, long sinceNanos) {}

    private final URI url;
    private final @Nullable String token;
    private final @Nullable Path authorities;
    private final Deque<Idle> idle = new ConcurrentLinkedDeque<>();

    public Server(URI url, @Nullable String token) {
        this(url, token, null);
    }

    /** @param authorities a PEM file of the certificates to trust, instead of the JVM's */
    public Server(URI url, @Nullable String token, @Nullable Path authorities) {
        this.authorities = authorities;
        this.url = url;
        this.token = token;
    }

    /** The reply's JSON; an empty object if it has no content. */
    public Json call(Request request) {
        return call(request, body -> {
            byte[] bytes = body.readAllBytes();
            return bytes.length == 0 ? new Json(Map.of()) : Json.parse(new ByteArrayInputStream(bytes));
        });
    }

    public <T> T call(Request request, Reading<T> reading) {
        try {
            for (int attempt = 1; ; attempt++) {
                DefaultBHttpClientConnection connection = connection();
                boolean reusable = false;
                try {
                    ClassicHttpRequest message = message(request);
                    HttpCoreContext context = HttpCoreContext.create();
                    ClassicHttpResponse response = new HttpRequestExecutor().execute(message, connection, context);
                    InputStream body = response.getEntity() == null
                            ? InputStream.nullInputStream()
                            : response.getEntity().getContent();
                    if (response.getCode() / 100 == 2) {
                        T result = reading.read(
                                body instanceof ChunkedInputStream chunks ? new StreamedReply(chunks) : body);
                        body.close();
                        reusable = connection.isConsistent()
                                && DefaultConnectionReuseStrategy.INSTANCE.keepAlive(message, response, context);
                        return result;
                    }
                    if (attempt >= attempts(request, response.getCode())) {
                        throw refusal(response, body);
                    }
                    Thread.sleep(retryAfterMs(response));
                } finally {
                    if (reusable) {
                        idle.push(new Idle(connection, System.nanoTime()));
                    } else {
                        discard(connection);
                    }
                }
            }
        } catch (JsonProcessingException | HttpException e) {
            throw Failure.of(UNREACHABLE, "What answers at " + url + " is not Sapwood. Check --url.");
        } catch (IOException e) {
            throw Failure.of(
                    UNREACHABLE,
                    "The connection to " + url + " broke before the reply was complete. The request may have failed"
                            + " midway, or the server has stopped.");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failure.of(UNREACHABLE, "Interrupted while waiting for " + url + ".");
        }
    }

    /** Hands over the listing entry of each of the collection's documents, in name order. */
    public void forEachDocument(String collection, @Nullable String prefix, Consumer<Json> action) {
        String last = null;
        Json page;
        do {
            page = call(new Request("GET", collection, "documents")
                    .parameter("limit", 1_000)
                    .parameter("prefix", prefix)
                    .parameter("startAfter", last));
            for (Json document : page.list("documents")) {
                action.accept(document);
                last = document.text("name");
            }
        } while (page.flag("more"));
    }

    @Override
    public void close() {
        for (Idle entry = idle.poll(); entry != null; entry = idle.poll()) {
            discard(entry.connection());
        }
    }

    /** A 429 has changed nothing. A 503 may have, and only an update does harm when applied twice. */
    private static int attempts(Request request, int status) {
        if (status == 429) {
            return MAX_ATTEMPTS_WHILE_BUSY;
        }
        boolean isUpdate = request.method.equals("PATCH")
                || (request.method.equals("POST") && request.target.toString().endsWith("/update"));
        return status == 503 && !isUpdate ? MAX_ATTEMPTS_WHILE_UNAVAILABLE : 1;
    }

    private static long retryAfterMs(ClassicHttpResponse response) {
        Header header = response.getFirstHeader("Retry-After");
        return header != null && header.getValue().matches("\\d{1,2}")
                ? 1_000L * Long.parseLong(header.getValue())
                : 1_000;
    }

    private Failure refusal(ClassicHttpResponse response, InputStream body) throws IOException {
        Header type = response.getFirstHeader("Content-Type");
        if (type != null && type.getValue().startsWith("application/problem+json")) {
            return Failure.of(Json.parse(body));
        }
        return Failure.of(new Json(Map.of(
                "status", response.getCode(),
                "code", "http-" + response.getCode(),
                "detail", url + " answered \"" + response.getReasonPhrase() + "\".")));
    }

    private ClassicHttpRequest message(Request request) {
        ClassicHttpRequest message =
                new BasicClassicHttpRequest(request.method, null, null, url.getRawPath() + request.target);
        message.setHeader("Host", url.getRawAuthority());
        StreamedReply.askForProblem(message);
        if (token != null) {
            message.setHeader("Authorization", "Bearer " + token);
        }
        request.headers.forEach(message::setHeader);
        if (request.body != null) {
            if (request.length < 0) {
                message.setHeader("Transfer-Encoding", "chunked");
            } else {
                message.setHeader("Content-Length", request.length);
            }
            message.setEntity(new EntityTemplate(request.length, null, null, request.body::writeTo));
        }
        return message;
    }

    private DefaultBHttpClientConnection connection() {
        for (Idle entry = idle.poll(); entry != null; entry = idle.poll()) {
            if (System.nanoTime() - entry.sinceNanos() < MAX_IDLE_NANOS) {
                return entry.connection();
            }
            discard(entry.connection());
        }
        try {
            return CONNECTIONS.createConnection(connect());
        } catch (SSLException e) {
            throw Failure.of(
                    UNREACHABLE,
                    "TLS with " + url + " failed (" + e.getMessage() + "). If its certificate is from an"
                            + " authority of your own, name that with --ca.");
        } catch (IOException e) {
            String cause = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
            throw Failure.of(
                    UNREACHABLE,
                    "No server answers at " + url + " (" + cause + "). Start one with \"sapwood serve\", or name"
                            + " another with --url.");
        }
    }

    private Socket connect() throws IOException {
        boolean secure = url.getScheme().equals("https");
        int port = url.getPort() >= 0 ? url.getPort() : secure ? 443 : 80;
        Socket socket = new Socket(Proxy.NO_PROXY);
        socket.setTcpNoDelay(true);
        socket.connect(new InetSocketAddress(url.getHost(), port), CONNECT_TIMEOUT_MS);
        if (!secure) {
            return socket;
        }
        SSLSocket tls = (SSLSocket) Trust.sockets(authorities).createSocket(socket, url.getHost(), port, true);
        SSLParameters parameters = tls.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        tls.setSSLParameters(parameters);
        tls.startHandshake();
        return tls;
    }

    private static void discard(DefaultBHttpClientConnection connection) {
        connection.close(CloseMode.IMMEDIATE);
    }
}
