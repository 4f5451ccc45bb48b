package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Uses the common parts of a server once. The launcher runs it on a scratch folder, in a process of its own, to learn which
 * classes belong in the JVM's archive.
 */
final class ServerTour {
    /** Has {@code serve} take a free port, make the tour and stop. */
    static final boolean IS_ASKED_FOR = Boolean.getBoolean("sapwood.standalone.tour");

    private static final String FOREST = "/v1/collections/forest";

    private final LocalClient client;

    ServerTour(LocalClient client) {
        this.client = client;
    }

    void make() throws IOException, InterruptedException {
        new Demo(client, new PrintStream(OutputStream.nullOutputStream(), false, UTF_8)).show();
        client.send("PUT", FOREST + "/documents/nursery.xml", forest(), "application/json");
        for (String collection : List.of(Demo.COLLECTION, FOREST)) {
            for (String query : resource("tour.txt").lines().toList()) {
                String body = Json.object().put("query", query).toString();
                client.send("POST", collection + "/query", body, "application/json");
                client.send("POST", collection + "/query", body, "text/plain");
            }
            client.send("POST", collection + "/query", "{\"query\": \"//*\", \"limit\": 2}", "application/json");
        }
    }

    /** Large enough to have many blocks, and to be scanned on all cores. */
    private static String forest() throws IOException {
        String nursery = resource("nursery.xml");
        return IntStream.range(0, 1_000)
                .mapToObj(copy -> nursery.replace("id=\"", copy == 0 ? "id=\"" : "id=\"" + copy))
                .collect(joining("", "<!DOCTYPE forest [<!ELEMENT forest ANY>]><forest>", "</forest>"));
    }

    private static String resource(String name) throws IOException {
        try (InputStream bytes = requireNonNull(ServerTour.class.getResourceAsStream(name))) {
            return new String(bytes.readAllBytes(), UTF_8);
        }
    }
}
