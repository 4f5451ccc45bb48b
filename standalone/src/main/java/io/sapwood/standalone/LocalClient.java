package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** The server's own way to its HTTP API. */
final class LocalClient {

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();
    private final String address;

    LocalClient(String address) {
        this.address = address;
    }

    String address() {
        return address;
    }

    /** The JSON of a successful reply. */
    JsonNode call(String method, String path, String body) throws IOException, InterruptedException {
        return Json.parse(send(method, path, body, "application/json"));
    }

    /** The body of a successful reply, which is asked to be of the given type. */
    byte[] send(String method, String path, String body, String type) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(address + path))
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .header("Accept", type)
                .build();
        HttpResponse<byte[]> reply = http.send(request, HttpResponse.BodyHandlers.ofByteArray());
        if (reply.statusCode() / 100 != 2) {
            throw new IOException(method + " " + path + " failed: " + new String(reply.body(), UTF_8));
        }
        return reply.body();
    }
}
