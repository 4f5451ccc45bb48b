package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Gives the replies that a real server will not give on demand, and records what it is sent. What the commands do
 * against a real one is tested in the standalone module.
 */
final class ScriptedServer implements AutoCloseable {
    record Reply(int status, String body) {}

    /** Requests such as "PUT /c/documents/a.xml", with their bodies. */
    final Map<String, String> received = new ConcurrentHashMap<>();

    /** The idempotency keys of the requests that had one. */
    final List<String> keys = new CopyOnWriteArrayList<>();

    private final Map<String, Deque<Reply>> script = new ConcurrentHashMap<>();
    private final HttpServer http;

    ScriptedServer() throws IOException {
        http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        http.createContext("/v1/collections", this::answer);
        http.start();
    }

    /** Queues a reply, written with single quotes. A request for which none is queued gets an empty object. */
    void on(String request, int status, String json) {
        script.computeIfAbsent(request, unused -> new ArrayDeque<>()).add(new Reply(status, json.replace('\'', '"')));
    }

    String url() {
        return "http://127.0.0.1:" + http.getAddress().getPort();
    }

    @Override
    public void close() {
        http.stop(0);
    }

    private void answer(HttpExchange exchange) throws IOException {
        String request = exchange.getRequestMethod() + " "
                + exchange.getRequestURI().getPath().substring("/v1/collections".length());
        received.put(request, new String(exchange.getRequestBody().readAllBytes(), UTF_8));
        keys.addAll(exchange.getRequestHeaders().getOrDefault("Idempotency-Key", List.of()));
        Reply reply = Objects.requireNonNullElse(
                script.getOrDefault(request, new ArrayDeque<>()).poll(), new Reply(200, "{}"));
        exchange.getResponseHeaders()
                .add("Content-Type", reply.status() < 400 ? "application/json" : "application/problem+json");
        exchange.getResponseHeaders().add("Retry-After", "0");
        exchange.sendResponseHeaders(reply.status(), 0);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(reply.body().getBytes(UTF_8));
        }
    }
}
