package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server that is killed while it writes segments comes back with the right columns. */
class SegmentsIT {
    private static final int RECORDS = 150_000;
    private static final String QUERY = "count(//e), count(//e[v = 'new']), sum(//e/@n) idiv 1, "
            + "for $e in //e group by $v := string($e/v) order by $v return $v || ' ' || count($e)";

    @Test
    void aKillDuringARewriteChangesNoAnswer(@TempDir Path data) {
        try (Server server = new Server(data)) {
            server.store(
                    "c",
                    "d",
                    IntStream.range(0, RECORDS)
                            .mapToObj(n -> "<e n='" + n + "'><v>old</v></e>")
                            .collect(Collectors.joining("", "<r>", "</r>")));
            Server.await(
                    () -> "segments",
                    () -> method(server).equals("on columns")
                            && !files(data, ".segment").isEmpty());
            List<Path> before = files(data, ".segment");
            server.update("c", "d", "{`op`: `set`, `target`: `//e[@n mod 500 = 0]/v`, `value`: `new`}")
                    .ok();
            while (files(data, "draft").isEmpty() && files(data, ".segment").equals(before)) {
                Thread.onSpinWait();
            }
            server.kill();

            server.start();
            Server.await(() -> "columns", () -> method(server).equals("on columns"));
            assertThat(server.query("c", QUERY).lines())
                    .containsExactly("150000", "300", "11249925000", "new 300", "old 149700");
            assertThat(server.get("/c/verify").json().get("faults")).isEmpty();
        }
    }

    private static String method(Server server) {
        return server.send("POST", "/c/query", "{\"query\": \"count(//e)\", \"explain\": true}")
                .json()
                .at("/plan/detail")
                .asText();
    }

    private static List<Path> files(Path data, String suffix) {
        return Stream.of(data.resolve("query/segments").toFile().listFiles())
                .flatMap(collection -> Stream.of(collection.listFiles()))
                .filter(file -> file.getName().endsWith(suffix))
                .map(file -> file.toPath())
                .sorted()
                .toList();
    }
}
