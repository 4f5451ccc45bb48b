package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The packaged standalone server as a process of its own, and its HTTP API. */
final class Server implements AutoCloseable {
    private static final Duration START_TIMEOUT = Duration.ofMinutes(3);
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static Server shared;

    private final Path data;
    private final List<String> arguments;
    private final int port = freePort();
    private Process process;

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

    /** Starts a server. Arguments that start with -D go to the JVM, the others to {@code serve}. */
    Server(Path data, String... arguments) {
        this.data = data;
        this.arguments = List.of(arguments);
        start();
    }

    /** One server for all tests that leave it running. Each uses collections of its own. */
    static synchronized Server shared() {
        if (shared == null) {
            try {
                shared = new Server(Files.createTempDirectory(Path.of("target"), "shared-server"));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            Runtime.getRuntime().addShutdownHook(new Thread(shared::kill));
        }
        return shared;
    }

    static ProcessBuilder command(List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx1g",
                "-XX:+UseParallelGC",
                "-XX:TieredStopAtLevel=1"));
        arguments.stream().filter(argument -> argument.startsWith("-D")).forEach(command::add);
        command.addAll(List.of(
                "-jar", Path.of("target", "quarkus-app", "quarkus-run.jar").toString()));
        arguments.stream().filter(argument -> !argument.startsWith("-D")).forEach(command::add);
        return new ProcessBuilder(command).redirectErrorStream(true);
    }

    static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Polls until the condition holds. The limit only keeps a broken build from hanging. */
    static void await(Supplier<String> what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + START_TIMEOUT.toNanos();
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime() - deadline).as(what).isNegative();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
        }
    }

    void start() {
        List<String> all = new ArrayList<>(List.of("--port", "" + port, "--data", data.toString()));
        all.addAll(arguments);
        try {
            process = command(all)
                    .redirectOutput(
                            Files.createDirectories(data).resolve("output.txt").toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        awaitOutput("Sapwood is ready");
    }

    void awaitOutput(String text) {
        await(this::output, () -> {
            assertThat(process.isAlive()).as(this::output).isTrue();
            return output().contains(text);
        });
    }

    /** As kill -9. */
    void kill() {
        process.destroyForcibly().onExit().join();
    }

    /** As Ctrl-C. */
    void stop() {
        process.destroy();
        await(this::output, () -> !process.isAlive());
    }

    Path data() {
        return data;
    }

    int port() {
        return port;
    }

    String url() {
        return "http://127.0.0.1:" + port;
    }

    String output() {
        return read("output.txt");
    }

    String kafkaAddress() {
        return read("kafka.address").strip();
    }

    /** The path follows {@code /v1/collections}. Headers are names and values in turn. */
    Reply send(String method, String path, HttpRequest.BodyPublisher body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url() + "/v1/collections" + path))
                .method(method, body);
        try {
            return new Reply(HTTP.send(
                    (headers.length == 0 ? request : request.headers(headers)).build(),
                    HttpResponse.BodyHandlers.ofByteArray()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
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

    private String read(String file) {
        try {
            return new String(Files.readAllBytes(data.resolve(file)), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        kill();
    }
}
