package io.sapwood.cli.transfer;

import io.sapwood.client.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.TreeMap;

/**
 * The file that makes a folder an export: the collection's settings, and which file holds each name.
 *
 * <pre>{"format": 1, "settings": {…}, "documents": {"a/b.xml": "a/b.xml", "a": "sapwood-export.1"}, "resources": {…}}</pre>
 */
record Manifest(Json settings, Map<String, String> documents, Map<String, String> resources) {
    /** What the names of the manifest and of numbered files start with. */
    static final String RESERVED = "sapwood-export.";

    static final String FILE_NAME = RESERVED + "json";
    private static final int FORMAT = 1;

    static Manifest read(Path file) throws IOException {
        Json json;
        byte[] bytes = Files.readAllBytes(file);
        try {
            json = Json.parse(new ByteArrayInputStream(bytes));
        } catch (IOException e) {
            throw new IOException(
                    FILE_NAME + " is damaged: "
                            + String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
                    e);
        }
        if (json.number("format") != FORMAT) {
            throw new IOException(
                    FILE_NAME + " has format \"" + json.text("format") + "\", and this release reads " + FORMAT);
        }
        return new Manifest(json.get("settings"), files(json.get("documents")), files(json.get("resources")));
    }

    void write(Path folder) throws IOException {
        Json json = new Json(new TreeMap<>(
                Map.of("format", FORMAT, "settings", settings, "documents", documents, "resources", resources)));
        Files.writeString(folder.resolve(FILE_NAME), json + "\n", StandardOpenOption.CREATE_NEW);
    }

    private static Map<String, String> files(Json json) throws IOException {
        if (!(json.value() instanceof Map<?, ?> entries)) {
            throw new IOException(FILE_NAME + " is damaged: it does not list the documents and resources");
        }
        Map<String, String> files = new TreeMap<>();
        entries.forEach((name, file) -> files.put(String.valueOf(name), String.valueOf(file)));
        return files;
    }
}
