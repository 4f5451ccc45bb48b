package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;

/**
 * Loads a small catalogue and works on it, printing each step as the command that repeats it and as that command's output. The
 * server shares no code with the commands, so a test compares the two.
 */
final class Demo {
    static final String COLLECTION = "/v1/collections/demo";
    private static final String DOCUMENT = "nursery.xml";
    private static final String QUERY = "for $t in //tree[height > 20] order by $t/name return $t/name/string()";
    private static final String UPDATE = """
            {"ops": [{"op": "insert", "target": "//tree[@id=\\"rowan\\"]", "position": "last", \
            "xml": "<note>Waxwings come for the berries in winter.</note>"}]}""";

    private final LocalClient client;
    private final PrintStream out;

    Demo(LocalClient client, PrintStream out) {
        this.client = client;
        this.out = out;
    }

    void show() throws IOException, InterruptedException {
        String url = client.address().equals("http://127.0.0.1:8080") ? "" : " --url " + client.address();
        try (InputStream sample = requireNonNull(Demo.class.getResourceAsStream(DOCUMENT))) {
            client.call("PUT", COLLECTION + "/documents/" + DOCUMENT, new String(sample.readAllBytes(), UTF_8));
        }
        out.printf(
                "%nThe collection \"demo\" now holds %s. These commands work from another terminal too.%n", DOCUMENT);

        out.printf("%n$ ./sapwood query demo '%s'%s%n", QUERY, url);
        JsonNode answer = client.call(
                "POST", COLLECTION + "/query", Json.object().put("query", QUERY).toString());
        answer.path("items").forEach(item -> out.println(item.path("value").asText()));

        out.printf("%n$ echo '%s' | ./sapwood update demo %s -%s%n", UPDATE, DOCUMENT, url);
        JsonNode written = client.call("PATCH", COLLECTION + "/documents/" + DOCUMENT, UPDATE);
        out.printf(
                "%s is at version %s: %s matched, %s written, %s relabelled.%n",
                DOCUMENT,
                written.get("version"),
                count(written.path("matched"), "node"),
                count(written.path("blocksWritten"), "block"),
                count(written.path("relabeled"), "tag"));

        out.printf("%n$ ./sapwood search demo winter berries%s%n", url);
        JsonNode found = client.call("GET", COLLECTION + "/search?q=winter+berries", "");
        for (JsonNode hit : found.path("hits")) {
            out.printf(
                    "%s  %s%n    %s%n",
                    hit.path("document").asText(),
                    hit.path("path").asText(),
                    hit.path("snippet").asText());
        }
        out.println(count(found.path("total"), "hit"));
    }

    private static String count(JsonNode number, String noun) {
        return number.asLong() + " " + noun + (number.asLong() == 1 ? "" : "s");
    }
}
