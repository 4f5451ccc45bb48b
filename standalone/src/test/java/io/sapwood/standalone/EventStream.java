package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Stream;

/** One connection of server-sent events, read as they are asked for. */
final class EventStream implements AutoCloseable {
    /** The type is empty for a mark. */
    record Event(String type, String id, JsonNode data) {}

    private final Stream<String> body;
    private final Iterator<String> lines;

    /** The path follows {@code /v1/collections}. */
    EventStream(Api api, String path, String lastId) {
        HttpRequest.Builder request = api.request("/v1/collections" + path);
        body = api.exchange(
                lastId == null ? request : request.header("Last-Event-ID", lastId),
                HttpResponse.BodyHandlers.ofLines(),
                reply -> {
                    assertThat(reply.headers().firstValue("Content-Type")).contains("text/event-stream");
                    return reply.body();
                });
        lines = body.iterator();
    }

    Event nextOrMark() {
        Map<String, String> fields = new HashMap<>();
        for (String line = lines.next(); !line.isEmpty(); line = lines.next()) {
            fields.put(line.substring(0, line.indexOf(':')), line.substring(line.indexOf(':') + 2));
        }
        return new Event(
                fields.getOrDefault("event", ""),
                fields.get("id"),
                Json.parse(fields.getOrDefault("data", "").getBytes(UTF_8)));
    }

    /** Marks come every 15 s, so a stream that lacks an event fails its test rather than hanging it. */
    Event next() {
        return Stream.generate(this::nextOrMark)
                .limit(5)
                .filter(event -> !event.type().isEmpty())
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        body.close();
    }
}
