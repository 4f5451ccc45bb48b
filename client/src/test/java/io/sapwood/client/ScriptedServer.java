package io.sapwood.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Gives the replies that a real server will not give on demand, and records what it is sent. Requests are named as in
 * "PUT /c/documents/a.xml", and JSON is written with single quotes. A request for which nothing is queued gets an empty object.
 */
public final class ScriptedServer implements AutoCloseable {
    /** A request that has arrived whole. */
    public record Call(String request, String query, Headers headers, String body, int clientPort) {}

    /** The last body of each request. */
    public final Map<String, String> received = new ConcurrentHashMap<>();

    public final List<Call> calls = new CopyOnWriteArrayList<>();

    /** Opens when a request has ended before its body did. */
    final CountDownLatch cutOff = new CountDownLatch(1);

    private final Map<String, Queue<HttpHandler>> script = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final HttpServer http;

    public ScriptedServer() throws IOException {
        http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        http.createContext("/v1/collections", this::answer);
        http.setExecutor(threads);
        http.start();
    }

    public void on(String request, int status, String json) {
        queue(request, exchange -> begin(exchange, status, json).close());
    }

    /** Hangs up without a word. */
    void hangUpOn(String request) {
        queue(request, exchange -> {
            throw new IOException("Hanging up");
        });
    }

    /** Sends the start of a reply, and hangs up. */
    void breakOff(String request, String start) {
        queue(request, exchange -> {
            begin(exchange, 200, start);
            throw new IOException("Hanging up");
        });
    }

    /** Sends the start of a reply, and then nothing until this is closed. */
    void stall(String request, String start) {
        queue(request, exchange -> {
            begin(exchange, 200, start);
            try {
                stopped.await();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        });
    }

    /** The header of each call, or null. */
    public List<String> headers(String name) {
        return calls.stream().map(call -> call.headers().getFirst(name)).toList();
    }

    public String url() {
        return "http://127.0.0.1:" + http.getAddress().getPort();
    }

    @Override
    public void close() {
        stopped.countDown();
        http.stop(0);
        threads.shutdown();
    }

    private void queue(String request, HttpHandler handler) {
        script.computeIfAbsent(request, unused -> new ConcurrentLinkedQueue<>()).add(handler);
    }

    private void answer(HttpExchange exchange) throws IOException {
        URI uri = exchange.getRequestURI();
        String request = exchange.getRequestMethod() + " " + uri.getPath().substring("/v1/collections".length());
        String body;
        try {
            body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        } catch (IOException e) {
            cutOff.countDown();
            throw e;
        }
        received.put(request, body);
        calls.add(new Call(
                request,
                Objects.toString(uri.getQuery(), ""),
                exchange.getRequestHeaders(),
                body,
                exchange.getRemoteAddress().getPort()));
        HttpHandler next = script.getOrDefault(request, new ArrayDeque<>()).poll();
        if (next == null) {
            begin(exchange, 200, "{}").close();
        } else {
            next.handle(exchange);
        }
    }

    private static OutputStream begin(HttpExchange exchange, int status, String json) throws IOException {
        exchange.getResponseHeaders()
                .add("Content-Type", status < 400 ? "application/json" : "application/problem+json");
        exchange.getResponseHeaders().add("Retry-After", "0");
        exchange.sendResponseHeaders(status, 0);
        OutputStream out = exchange.getResponseBody();
        out.write(json.replace('\'', '"').getBytes(UTF_8));
        out.flush();
        return out;
    }
}
