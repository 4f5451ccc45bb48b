package io.sapwood.distribution;

import io.sapwood.model.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/**
 * What one release stored, and what it said of it.
 *
 * <pre>
 * data.zip        the data folder of a server that was stopped
 * answers.jsonl   an {@link Exchange} a line
 * </pre>
 */
record Fixture(String name) {
    private static final Path ALL = Path.of("src", "test", "fixtures");

    static List<Fixture> all() throws IOException {
        try (Stream<Path> folders = Files.list(ALL)) {
            return folders.filter(Files::isDirectory)
                    .sorted()
                    .map(folder -> new Fixture(folder.getFileName().toString()))
                    .toList();
        }
    }

    Path folder() {
        return ALL.resolve(name);
    }

    /** The entries are files and folders within the data folder, each after its parent. */
    void write(Path data, List<Path> entries, List<Exchange> exchanges) throws IOException {
        Files.createDirectories(folder());
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(folder().resolve("data.zip")))) {
            for (Path entry : entries) {
                boolean isFolder = Files.isDirectory(entry);
                zip.putNextEntry(new ZipEntry(data.relativize(entry) + (isFolder ? "/" : "")));
                if (!isFolder) {
                    Files.copy(entry, zip);
                }
            }
        }
        Files.write(
                folder().resolve("answers.jsonl"),
                exchanges.stream()
                        .map(exchange -> Json.MAPPER.valueToTree(exchange).toString())
                        .toList());
    }

    /** Makes a data folder of the entries whose paths pass the test. */
    void unpack(Predicate<String> wanted, Path data) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(folder().resolve("data.zip")))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (!wanted.test(entry.getName())) {
                    continue;
                }
                if (entry.isDirectory()) {
                    Files.createDirectories(data.resolve(entry.getName()));
                } else {
                    Files.copy(zip, data.resolve(entry.getName()));
                }
            }
        }
    }

    List<Exchange> exchanges() throws IOException {
        List<Exchange> exchanges = new ArrayList<>();
        for (String line : Files.readAllLines(folder().resolve("answers.jsonl"))) {
            exchanges.add(Json.MAPPER.readValue(line, Exchange.class));
        }
        return exchanges;
    }
}
