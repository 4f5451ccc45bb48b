package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starting, stopping, and what survives a kill. */
class ServeIT {
    private static final String APPEND = "{`op`: `insert`, `target`: `/*`, `position`: `last`, `xml`: `<e>heron</e>`}";

    private static final int RECORDS = 150_000;

    @TempDir
    Path data;

    @Test
    void theDemoRunsQuietlyAndASecondServerIsToldWhatIsInUse() throws Exception {
        try (Server server = new Server(data, "--demo")) {
            server.awaitOutput("Waxwings come for the berries in winter.\n");
            assertThat(server.output())
                    .contains("Alder\nScots pine", "is at version 2: 1 node matched, 1 block written");
            assertThat(refusal(
                            "--port",
                            "" + server.port(),
                            "--data",
                            data.resolve("other").toString()))
                    .startsWith("Port " + server.port() + " is in use");
            assertThat(refusal("--port", "" + Server.freePort(), "--data", data.toString()))
                    .contains("is in use by another Sapwood");
            server.stop();
            assertThat(server.output()).endsWith("Sapwood has stopped.\n").doesNotContain("WARN", "ERROR", "Exception");
        }
    }

    @Test
    void acknowledgedWritesSurviveAKillAndTheLossOfTheStore() throws Exception {
        try (Server server = new Server(data)) {
            server.store("bank", "b", "<b><x>100</x><y>0</y></b>");
            server.store("names", "n", "<fresh xmlns='urn:new' once='1'/>");
            String receipt = server.update("names", "n", APPEND, "Idempotency-Key", "once")
                    .ok()
                    .text();
            AtomicInteger acknowledged = new AtomicInteger();
            CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
                for (int moved = 1; moved < 100_000; moved++) {
                    server.update(
                                    "bank",
                                    "b",
                                    "{`op`: `set`, `target`: `//x`, `value`: `%d`}, {`op`: `set`, `target`: `//y`, `value`: `%d`}"
                                            .formatted(100 - moved, moved))
                            .ok();
                    acknowledged.set(moved);
                }
            });
            while (acknowledged.get() < 60 && !writer.isDone()) {
                assertThat(server.query("bank", "//x + //y")).isEqualTo("100");
            }
            server.kill();
            assertThatThrownBy(writer::join).hasCauseInstanceOf(UncheckedIOException.class);

            for (boolean wiped : List.of(false, true)) {
                if (wiped) {
                    server.kill();
                    Files.move(data.resolve("query"), data.resolve("lost-query"));
                }
                server.start();
                assertThat(server.query("bank", "//x + //y, //y - " + acknowledged.get() + " = (0, 1)"))
                        .isEqualTo("100\ntrue");
                assertThat(server.update("names", "n", APPEND, "Idempotency-Key", "once")
                                .text())
                        .isEqualTo(receipt);
                assertThat(server.query("names", "/Q{urn:new}fresh/@once/string(), count(//e)"))
                        .isEqualTo("1\n1");
                assertThat(server.search("names", "heron").get("total").asInt()).isEqualTo(1);
                server.update("bank", "b", APPEND).ok();
            }
        }
    }

    @Test
    void aKillAtAnyPointOfALoadLeavesTheOldDocumentOrTheNewOne() {
        try (Server server = new Server(data, "-Dsapwood.kafka.partitions=1")) {
            server.store("c", "small", "<r/>");
            long started = System.nanoTime();
            server.store("c", "d", edition(0));
            long loadNanos = System.nanoTime() - started;
            int stored = 0;
            for (int edition = 1; edition <= 4; edition++) {
                String xml = edition(edition);
                CompletableFuture<Boolean> acknowledged = CompletableFuture.runAsync(() -> server.store("c", "d", xml))
                        .handle((done, failure) -> failure == null);
                server.update("c", "small", APPEND).ok();
                LockSupport.parkNanos(loadNanos * edition / 4);
                server.kill();
                server.start();

                String found = server.query("c", "distinct-values(//record/@edition)");
                assertThat(found)
                        .isIn(acknowledged.join() ? List.of("" + edition) : List.of("" + stored, "" + edition));
                stored = Integer.parseInt(found);
                assertThat(server.query("c", "count(//record), count(//e)")).isEqualTo(RECORDS + "\n" + edition);
                assertThat(server.get("/c/verify").ok().json().get("faults")).isEmpty();
            }
        }
    }

    private static String edition(int edition) {
        return new Random(edition)
                .longs(RECORDS)
                .mapToObj(n -> "<record edition='%d'>wren %x and %d more</record>".formatted(edition, n, n % 999))
                .collect(Collectors.joining("", "<r>", "</r>"));
    }

    private static String refusal(String... arguments) throws Exception {
        Process process = Program.java(Server.javaArguments(List.of(arguments))).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).isEqualTo(1);
        return output;
    }
}
