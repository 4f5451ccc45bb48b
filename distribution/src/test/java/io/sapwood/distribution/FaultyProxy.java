package io.sapwood.distribution;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.function.Function;

/** Stands before a server, and does to each request what a test decides. Requests are named as in "PUT /v1/…". */
final class FaultyProxy implements AutoCloseable {
    enum Fate {
        PASSED_ON,
        /** The server never sees it. */
        REQUEST_LOST,
        /** The server carries it out. */
        REPLY_LOST
    }

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final HttpServer listener;

    /** The function is called by one thread. */
    FaultyProxy(Server server, Function<String, Fate> fates) throws IOException {
        listener = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        listener.createContext(
                "/",
                exchange -> pass(
                        exchange, server, fates.apply(exchange.getRequestMethod() + " " + exchange.getRequestURI())));
        listener.start();
    }

    String url() {
        return Server.urlOf(listener.getAddress().getPort());
    }

    @Override
    public void close() {
        listener.stop(0);
    }

    /** An exception makes the listener hang up. */
    private void pass(HttpExchange exchange, Server server, Fate fate) throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(server.url() + exchange.getRequestURI()))
                .method(
                        exchange.getRequestMethod(),
                        HttpRequest.BodyPublishers.ofByteArray(
                                exchange.getRequestBody().readAllBytes()));
        for (String name : List.of("Content-Type", "Idempotency-Key", "If-Match", "If-None-Match")) {
            exchange.getRequestHeaders().getOrDefault(name, List.of()).forEach(value -> request.header(name, value));
        }
        if (fate == Fate.REQUEST_LOST) {
            throw new IOException(fate.name());
        }
        HttpResponse<byte[]> reply = http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join();
        if (fate == Fate.REPLY_LOST) {
            throw new IOException(fate.name());
        }
        exchange.getResponseHeaders().put("Content-Type", reply.headers().allValues("Content-Type"));
        exchange.sendResponseHeaders(reply.statusCode(), 0);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(reply.body());
        }
    }
}
