package io.sapwood.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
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
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** An installation's {@code sapwood serve}, or other processes that do its work, ready for requests. Closing kills them. */
final class Server implements AutoCloseable {
    /** Only keeps a broken build from hanging. */
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final Set<Integer> PORTS_GIVEN = ConcurrentHashMap.newKeySet();

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final String url;
    private final Path output;
    private final List<Process> processes = new ArrayList<>();

    Server(Installation installation, Path data) throws IOException {
        this(freePort(), data);
        start(installation.command(
                "serve", "--port", Integer.toString(URI.create(url).getPort()), "--data", data.toString()));
        await(() -> output().contains("Sapwood is ready"));
    }

    /** One that will answer on a port, once its processes have been started. */
    Server(int port, Path data) throws IOException {
        url = urlOf(port);
        output = Files.write(data.resolveSibling("output.txt"), new byte[0]);
    }

    /** Below the ports that connections get, so that none takes it before its server has started. */
    static int freePort() throws IOException {
        int port = ThreadLocalRandom.current().nextInt(20_000, 32_000);
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return PORTS_GIVEN.add(port) ? socket.getLocalPort() : freePort();
        } catch (BindException taken) {
            return freePort();
        }
    }

    static String urlOf(int port) {
        return "http://127.0.0.1:" + port;
    }

    void start(ProcessBuilder command) throws IOException {
        processes.add(command.redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(output.toFile()))
                .start());
    }

    void await(BooleanSupplier started) throws IOException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!started.getAsBoolean()) {
            if (!processes.stream().allMatch(Process::isAlive) || System.nanoTime() - deadline > 0) {
                close();
                throw new IOException("The server did not start. It said:\n" + output());
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
        }
    }

    boolean isReady(int port) {
        return http.sendAsync(
                        HttpRequest.newBuilder(URI.create(urlOf(port) + "/q/health/ready"))
                                .timeout(PATIENCE)
                                .build(),
                        HttpResponse.BodyHandlers.discarding())
                .handle((response, notListening) -> response != null && response.statusCode() == 200)
                .join();
    }

    /** Percent-encodes a name or a parameter. */
    static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    String url() {
        return url;
    }

    JsonNode get(String path) {
        return send("GET", path, "");
    }

    /**
     * The answer to a request that must succeed: its JSON, or else its text. The path follows {@code /v1/collections},
     * and headers are names and values in turn.
     */
    JsonNode send(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + "/v1/collections" + path))
                .timeout(PATIENCE)
                .method(method, HttpRequest.BodyPublishers.ofString(body));
        HttpResponse<String> response = http.sendAsync(
                        (headers.length == 0 ? request : request.headers(headers)).build(),
                        HttpResponse.BodyHandlers.ofString(UTF_8))
                .join();
        assertThat(response.statusCode())
                .as("%s %s: %s", method, path, response.body())
                .isBetween(200, 299);
        boolean json = response.headers().firstValue("Content-Type").orElse("").startsWith("application/json");
        return json ? Json.parse(response.body().getBytes(UTF_8)) : new TextNode(response.body());
    }

    String output() {
        try {
            return new String(Files.readAllBytes(output), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** As Ctrl-C. */
    void stop() {
        for (Process process : processes) {
            process.destroy();
            process.onExit().orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
        }
        assertThat(output()).endsWith("Sapwood has stopped.\n");
    }

    @Override
    public void close() {
        processes.forEach(Process::destroyForcibly);
        processes.forEach(process -> process.onExit().join());
    }
}
