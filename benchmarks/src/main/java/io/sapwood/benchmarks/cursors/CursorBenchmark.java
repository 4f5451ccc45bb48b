package io.sapwood.benchmarks.cursors;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.ResultFormat;
import io.sapwood.engine.Subject;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.json.Json;
import io.sapwood.store.TestStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times pages of a generated document in the engine, without a server. A page by cursor must equal that by offset. */
@Command(
        name = "cursors",
        sortOptions = false,
        description = "Time early and late pages of queries, by cursor and by offset.")
public final class CursorBenchmark implements Benchmark {
    private static final int PAGE = 100;
    private static final List<String> QUERIES = List.of(
            "//order",
            "//order[total > 500]/note/text()",
            "//order[contains(note, '7')]",
            "//order/line[1]",
            "for $o in //order return $o/line[last()]");

    @Option(names = "--orders", paramLabel = "N", description = "The size of the document. Default: ${DEFAULT-VALUE}.")
    int orders = 300_000;

    @Override
    public Integer call() throws IOException {
        Path folder = Files.createTempDirectory("sapwood-cursors");
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS);
                QueryEngine engine = new QueryEngine(QueryLimits.defaults())) {
            store.load("orders.xml", document());
            store.tidy();
            Pages pages = new Pages(store, engine);
            ResultTable table =
                    new ResultTable(System.out, "pages of " + PAGE, "first", "second", "at 90%", "by offset");
            for (String query : QUERIES) {
                table.row(measure(pages, query));
            }
        } finally {
            IOUtils.rm(folder);
        }
        return 0;
    }

    private static String[] measure(Pages pages, String query) throws IOException {
        long late =
                pages.get(request("count(" + query + ")")).at("/items/0/value").asLong() / 10 * 9;
        ObjectNode byOffset = request(query).put("offset", late);
        ObjectNode byCursor = pages.after(request(query).put("offset", late - PAGE));
        if (!pages.get(byCursor).equals(pages.get(byOffset))) {
            throw new IllegalStateException("The pages of " + query + " differ.");
        }
        List<Double> millis = new Timer(Duration.ofMillis(500), 9)
                .medianMillis(Stream.of(request(query), pages.after(request(query)), byCursor, byOffset)
                        .<Timer.Task>map(request -> () -> pages.write(request))
                        .toList());
        return Stream.concat(Stream.of(query), millis.stream().map(ResultTable::time))
                .toArray(String[]::new);
    }

    private static ObjectNode request(String query) {
        return Json.object().put("query", query).put("limit", PAGE);
    }

    private String document() {
        Random random = new Random(1);
        return IntStream.range(0, orders)
                .mapToObj(n -> "<order id='%d'><line>a</line><line>b</line><total>%d</total><note>%x</note></order>"
                        .formatted(n, random.nextInt(1_000), random.nextInt()))
                .collect(Collectors.joining("", "<orders>", "</orders>"));
    }

    private record Pages(TestStore store, QueryEngine engine) {
        /** The request for the page after that of another. */
        ObjectNode after(ObjectNode request) {
            return request(request.get("query").asText())
                    .set("cursor", get(request).get("next"));
        }

        JsonNode get(ObjectNode request) {
            return Json.parse(write(request).toByteArray());
        }

        ByteArrayOutputStream write(ObjectNode request) {
            return store.read(collection -> {
                ByteArrayOutputStream out = new ByteArrayOutputStream();
                try {
                    engine.run(
                            QueryRequest.parse(request),
                            Subject.of(collection, store.settings()),
                            ResultFormat.JSON,
                            out,
                            new Cancellation());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                return out;
            });
        }
    }
}
