package io.sapwood.distribution;

import static io.sapwood.distribution.Server.encode;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The archive opens what every release has stored, and goes on from there. */
class StoredDataIT {
    private static final String NEW_WORD = "quillwort";

    private static Installation installation;

    @TempDir
    Path folder;

    @BeforeAll
    static void install(@TempDir Path folder) throws IOException {
        installation = Installation.unpack(folder);
    }

    @ParameterizedTest
    @MethodSource("io.sapwood.distribution.Fixture#all")
    void aDataFolderOpensWhole(Fixture fixture) throws IOException {
        Path data = folder.resolve("old data");
        fixture.unpack(entry -> true, data);
        assertThat(data.resolve("query/rocksdb")).isDirectoryContaining("glob:**.sst");
        if (fixture.name().equals("0.1.0")) {
            assertThat(data.resolve("labeling/rocksdb")).isDirectoryContaining("glob:**.sst");
        }
        assertThat(assertOpens(fixture, data).contains("being rebuilt"))
                .as("whether the store was rebuilt")
                .isEqualTo(fixture.name().equals("0.1.0"));
        assertThat(data.resolve("labeling/rocksdb"))
                .as("the labeler's own store")
                .doesNotExist();
    }

    /** The mirror is then ahead of the store that it copies, until that has been rebuilt. */
    @ParameterizedTest
    @MethodSource("io.sapwood.distribution.Fixture#all")
    void itOpensWholeWithoutItsRocksDbFolders(Fixture fixture) throws IOException {
        Path data = folder.resolve("old log and mirror");
        fixture.unpack(entry -> !entry.matches(".*/(rocksdb|drafts|segments)/.*"), data);
        assertThat(data.resolve("query").toFile().list())
                .singleElement()
                .asString()
                .startsWith("mirror");

        assertOpens(fixture, data);
    }

    @ParameterizedTest
    @MethodSource("io.sapwood.distribution.Fixture#all")
    void itsLogAloneOpensWhole(Fixture fixture) throws IOException {
        Path data = folder.resolve("old log");
        fixture.unpack(entry -> entry.startsWith("kafka/"), data);
        assertThat(data.toFile().list()).containsExactly("kafka");

        assertOpens(fixture, data);
    }

    /** The first release gave the labeler a store of its own, as a cluster has. */
    @Test
    void theServicesOpenTheirOldStoresApart() throws IOException {
        Fixture fixture = new Fixture("0.1.0");
        Path data = folder.resolve("old cluster");
        fixture.unpack(entry -> true, data);
        try (Server services = SplitServices.open(data)) {
            assertGoesOn(fixture, services);
            assertThat(services.output().lines())
                    .filteredOn(line -> line.contains("being rebuilt"))
                    .as("of the labeler and the replica")
                    .hasSize(2)
                    .allMatch(line -> line.contains("an earlier release"));
        }
    }

    /** Gives the server's output. */
    private static String assertOpens(Fixture fixture, Path data) throws IOException {
        try (Server server = new Server(installation, data)) {
            assertGoesOn(fixture, server);
            // A late heartbeat of the broker tells of a busy machine, and not of the data.
            assertThat(server.output().replaceAll(".*Timed out heartbeat from broker.*", ""))
                    .doesNotContain("ERROR", "Exception");
            return server.output();
        }
    }

    private static void assertGoesOn(Fixture fixture, Server server) throws IOException {
        assertThat(fixture.exchanges()).isNotEmpty().allSatisfy(exchange -> exchange.assertRepeatedBy(server));
        server.get("").get("collections").forEach(collection -> assertUpdatable(server, collection));
        // This fails if a label or an index disagrees with the blocks.
        installation.run("verify", "--url", server.url());
    }

    private static void assertUpdatable(Server server, JsonNode collection) {
        String path = "/" + collection.get("name").asText();
        JsonNode documents = server.get(path + "/documents").get("documents");
        documents.forEach(document -> assertUpdatable(server, path, document));

        assertThat(server.get(path + "/search?q=" + NEW_WORD).get("total").asInt())
                .isEqualTo(documents.size());
        boolean mirrored = collection.at("/settings/relationalMirror").asBoolean();
        for (String engine : mirrored ? List.of("native", "sql") : List.of("native")) {
            String query = "{\"query\": \"count(//added)\", \"engine\": \"" + engine + "\"}";
            assertThat(server.send("POST", path + "/query", query)
                            .at("/items/0/value")
                            .asText())
                    .isEqualTo(Integer.toString(documents.size()));
        }
    }

    /** An insert at a stored id gives the next version and new ids, and leaves the old ids as they are. */
    private static void assertUpdatable(Server server, String collection, JsonNode document) {
        String name = encode(document.get("name").asText());
        String labels = collection + "/labels/" + name;
        List<Long> before = ids(server.get(labels + Sample.ALL_NODES));
        long root = ids(server.get(labels + "?target=/*")).get(0);
        long version = document.get("version").asLong();

        JsonNode written = server.send(
                "PATCH",
                collection + "/documents/" + name,
                """
                {"ops": [{"op": "insert", "node": %s, "position": "last", "xml": "<added>%s</added>"}]}""".formatted(root, NEW_WORD),
                "If-Match",
                Long.toString(version));

        assertThat(written.get("version").asLong()).isEqualTo(version + 1);
        assertThat(ids(server.get(labels + Sample.ALL_NODES)))
                .containsSubsequence(before)
                .filteredOn(id -> id > Collections.max(before))
                .hasSize(2);
    }

    private static List<Long> ids(JsonNode answer) {
        return answer.get("labels")
                .valueStream()
                .map(label -> label.get("node").asLong())
                .toList();
    }
}
