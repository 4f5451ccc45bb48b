package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Deleted data leaves the disk, and what remains can still be rebuilt from the compacted log. */
class SpaceIT {
    @Test
    void deletedDocumentsAndCollectionsGiveBackTheirSpace(@TempDir Path data) throws IOException {
        try (Server server = new Server(data, "-Dsapwood.kafka.partitions=1")) {
            server.store("kept", "d", "<r><e>1</e></r>");
            server.store("kept", "deleted", noise(1));
            server.store("kept", "replaced", noise(2));
            server.store("dropped", "d", noise(3));
            server.stop();
            server.start();
            List<Path> folders =
                    List.of(data.resolve("query/rocksdb"), data.resolve("kafka/" + Topics.LABEL_CHANGES + "-0"));

            assertThat(folders).allMatch(folder -> dataBytes(folder) > 2_000_000);

            cleanWithoutGrace(server);

            server.send("DELETE", "/kept/documents/deleted", "").ok();
            server.store("kept", "replaced", "<small/>");
            server.send("DELETE", "/dropped", "").ok();
            Server.await(() -> folders.stream().map(SpaceIT::dataBytes).toList().toString(), () -> {
                // Kafka closes a segment for cleaning only when another record arrives.
                server.update("kept", "d", "{`op`: `set`, `target`: `//e`, `value`: `2`}")
                        .ok();
                return folders.stream().allMatch(folder -> dataBytes(folder) < 300_000);
            });

            server.kill();
            Files.move(data.resolve("query"), data.resolve("lost-query"));

            server.start();
            server.update("kept", "d", "{`op`: `set`, `target`: `//e[. = '2']`, `value`: `3`}")
                    .ok();
            assertThat(server.query("kept", "/*")).isEqualTo("<r><e>3</e></r>\n<small/>");
            assertThat(server.store("kept", "deleted", "<back/>").header("ETag"))
                    .isEqualTo("\"3\"");
            assertThat(server.get("").json().findValuesAsText("name")).containsExactly("kept");
        }
    }

    private static void cleanWithoutGrace(Server server) {
        try (Cluster cluster = server.cluster()) {

            // As in a log that has been cleaned since the load, new records never reach the ratio.
            TopicSettings.alter(
                    cluster,
                    Topics.LABEL_CHANGES,
                    Map.of("min.compaction.lag.ms", "0", "min.cleanable.dirty.ratio", "1"));
        }
    }

    private static String noise(int seed) {
        return new Random(seed)
                .longs(100_000)
                .mapToObj(value -> "<e>" + Long.toString(value, 36) + "</e>")
                .collect(Collectors.joining("", "<r>", "</r>"));
    }

    /** RocksDB's tables and Kafka's segments, which come and go while they are counted. */
    private static long dataBytes(Path folder) {
        return Stream.of(folder.toFile().listFiles())
                .filter(file -> file.getName().matches("\\d+\\.(sst|log)"))
                .mapToLong(file -> file.length())
                .sum();
    }
}
