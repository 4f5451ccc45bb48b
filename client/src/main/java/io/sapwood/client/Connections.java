package io.sapwood.client;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnectionFactory;
import org.apache.hc.core5.http.impl.io.MonitoringResponseOutOfOrderStrategy;
import org.apache.hc.core5.io.CloseMode;
import org.jspecify.annotations.Nullable;

/** The connections to one server. Each is idle, or lent to one request. Thread-safe. */
final class Connections {
    private static final int CONNECT_TIMEOUT_MS = 10_000;

    /** So short that no server or proxy will have hung up meanwhile. */
    private static final long MAX_IDLE_NANOS = TimeUnit.SECONDS.toNanos(2);

    // Looking for a reply after every megabyte sent lets the server refuse a large upload early.
    private static final DefaultBHttpClientConnectionFactory FACTORY = DefaultBHttpClientConnectionFactory.builder()
            .responseOutOfOrderStrategy(new MonitoringResponseOutOfOrderStrategy(1 << 20))
            .build();

    private record Idle(DefaultBHttpClientConnection connection, long sinceNanos) {}

    private final URI url;
    private final @Nullable Path authorities;
    private final Deque<Idle> idle = new ConcurrentLinkedDeque<>();
    private final Set<DefaultBHttpClientConnection> open = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    Connections(URI url, @Nullable Path authorities) {
        this.url = url;
        this.authorities = authorities;
    }

    /** The caller gives it back, or discards it. */
    DefaultBHttpClientConnection take() throws IOException {
        for (Idle entry = idle.poll(); entry != null; entry = idle.poll()) {
            if (System.nanoTime() - entry.sinceNanos() < MAX_IDLE_NANOS) {
                return entry.connection();
            }
            discard(entry.connection());
        }
        DefaultBHttpClientConnection connection = FACTORY.createConnection(connect());
        open.add(connection);
        if (closed) {
            discard(connection);
        }
        return connection;
    }

    void giveBack(DefaultBHttpClientConnection connection) {
        idle.push(new Idle(connection, System.nanoTime()));
    }

    /** Ends it at once, also for a thread that waits on it. */
    void discard(DefaultBHttpClientConnection connection) {
        open.remove(connection);
        connection.close(CloseMode.IMMEDIATE);
    }

    /** Discards them all, lent or not. */
    void close() {
        closed = true;
        open.forEach(this::discard);
    }

    private Socket connect() throws IOException {
        boolean secure = url.getScheme().equals("https");
        int port = url.getPort() >= 0 ? url.getPort() : secure ? 443 : 80;
        Socket socket = new Socket(Proxy.NO_PROXY);
        try {
            socket.setTcpNoDelay(true);
            socket.setKeepAlive(true);
            socket.connect(new InetSocketAddress(url.getHost(), port), CONNECT_TIMEOUT_MS);
            return secure ? secured(socket, port) : socket;
        } catch (IOException | RuntimeException e) {
            socket.close();
            throw e;
        }
    }

    private Socket secured(Socket socket, int port) throws IOException {
        SSLSocket tls = (SSLSocket) Trust.sockets(authorities).createSocket(socket, url.getHost(), port, true);
        SSLParameters parameters = tls.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        tls.setSSLParameters(parameters);
        tls.setSoTimeout(CONNECT_TIMEOUT_MS);
        tls.startHandshake();
        return tls;
    }
}
