package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** A client of one port. */
class Api {
    private static final HttpClient PLAIN =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Map<Integer, ManagedChannel> CHANNELS = new ConcurrentHashMap<>();

    private final String host;
    private final int port;
    private final Secrets tls;
    private final HttpClient http;
    private final String token;
    private final Duration timeout;

    /** A reply whose body has been read. */
    record Reply(HttpResponse<byte[]> response) {
        int status() {
            return response.statusCode();
        }

        String header(String name) {
            return response.headers().firstValue(name).orElse(null);
        }

        String text() {
            return new String(response.body(), UTF_8);
        }

        JsonNode json() {
            return Json.parse(response.body());
        }

        /** The status and the error's code, as in "404 document-not-found". */
        String problem() {
            return status() + " " + json().path("code").asText();
        }

        Reply ok() {
            assertThat(status()).as(this::text).isBetween(200, 299);
            return this;
        }
    }

    /** Without secrets the port is plain. With them it is TLS, over which the client speaks HTTP/2. */
    Api(int port, Secrets tls) {
        this("127.0.0.1", port, tls);
    }

    Api(String host, int port, Secrets tls) {
        this(
                host,
                port,
                tls,
                tls == null
                        ? PLAIN
                        : HttpClient.newBuilder().sslContext(tls.trust).build(),
                null,
                null);
    }

    private Api(String host, int port, Secrets tls, HttpClient http, String token, Duration timeout) {
        this.host = host;
        this.timeout = timeout;
        this.port = port;
        this.tls = tls;
        this.http = http;
        this.token = token;
    }

    /** The same with this token, or with none. */
    Api as(String newToken) {
        return new Api(host, port, tls, http, newToken, timeout);
    }

    /** The same, but a request that is not answered in time fails as one to a dead server does. */
    Api within(Duration time) {
        return new Api(host, port, tls, http, token, time);
    }

    int port() {
        return port;
    }

    String url() {
        return (tls == null ? "http" : "https") + "://" + host + ":" + port;
    }

    Channel channel() {
        Metadata headers = new Metadata();
        if (token != null) {
            headers.put(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
        }
        return ClientInterceptors.intercept(
                CHANNELS.computeIfAbsent(port, unused -> connect()),
                MetadataUtils.newAttachHeadersInterceptor(headers));
    }

    /** Whether something listens, and passes the probe "ready" or "live". */
    boolean passes(String probe) {
        try {
            return fetch("/q/health/" + probe).status() == 200;
        } catch (UncheckedIOException notListening) {
            return false;
        }
    }

    /** Gets any path. */
    Reply fetch(String path) {
        return exchange(request(path), HttpResponse.BodyHandlers.ofByteArray(), Reply::new);
    }

    /** The path follows {@code /v1/collections}. Headers are names and values in turn. */
    Reply send(String method, String path, HttpRequest.BodyPublisher body, String... headers) {
        return sendTo(method, "/v1/collections" + path, body, headers);
    }

    /** The same to any path. */
    Reply sendTo(String method, String path, HttpRequest.BodyPublisher body, String... headers) {
        HttpRequest.Builder request = request(path).method(method, body);
        return exchange(
                headers.length == 0 ? request : request.headers(headers),
                HttpResponse.BodyHandlers.ofByteArray(),
                Reply::new);
    }

    Reply send(String method, String path, String body, String... headers) {
        return send(method, path, HttpRequest.BodyPublishers.ofString(body), headers);
    }

    Reply get(String path) {
        return send("GET", path, HttpRequest.BodyPublishers.noBody());
    }

    Reply store(String collection, String document, String xml) {
        return send("PUT", "/" + collection + "/documents/" + document, xml).ok();
    }

    /** The operations are JSON objects with commas between, in which ` stands for ". */
    Reply update(String collection, String document, String operations, String... headers) {
        return send(
                "PATCH",
                "/" + collection + "/documents/" + document,
                "{\"ops\": [" + operations.replace('`', '"') + "]}",
                headers);
    }

    /** Sends XQuery to the update route. The fields are JSON with commas between, in which ` stands for ". */
    Reply updateByQuery(String collection, String query, String fields, String... headers) {
        ObjectNode body = (ObjectNode) Json.parse(("{" + fields.replace('`', '"') + "}").getBytes(UTF_8));
        return send(
                "POST", "/" + collection + "/update", body.put("query", query).toString(), headers);
    }

    /** The items' values, a line each. */
    String query(String collection, String query) {
        String body = Json.object().put("query", query).toString();
        return send("POST", "/" + collection + "/query", body, "Accept", "text/plain")
                .ok()
                .text();
    }

    JsonNode search(String collection, String words) {
        return get("/" + collection + "/search?q=" + URLEncoder.encode(words, UTF_8))
                .ok()
                .json();
    }

    HttpRequest.Builder request(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url() + path));
        Optional.ofNullable(timeout).ifPresent(request::timeout);
        return token == null ? request : request.header("Authorization", "Bearer " + token);
    }

    <B, T> T exchange(
            HttpRequest.Builder request, HttpResponse.BodyHandler<B> body, Function<HttpResponse<B>, T> reading) {
        try {
            return reading.apply(http.send(request.build(), body));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private ManagedChannel connect() {
        try {
            return Grpc.newChannelBuilderForAddress(
                            host,
                            port,
                            tls == null
                                    ? InsecureChannelCredentials.create()
                                    : TlsChannelCredentials.newBuilder()
                                            .trustManager(tls.certificate.toFile())
                                            .build())
                    .build();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
