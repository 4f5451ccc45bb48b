package io.sapwood.benchmarks.partitions;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.XmarkOptions;
import io.sapwood.engine.search.KeywordSearch;
import io.sapwood.engine.search.SearchExplanation;
import io.sapwood.engine.search.SearchRequest;
import io.sapwood.engine.search.SearchResult;
import io.sapwood.engine.search.Tolerance;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.node.TestXml;
import io.sapwood.store.TestStore;
import io.sapwood.store.word.WordIndexer;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Loads one document once for each partitioning, and runs the same searches on it and on an unpartitioned index in turns.
 * A search is timed from its words to all its hits, scored. Describing a page is left out, as no index takes part in it.
 */
@Command(
        name = "partitions",
        sortOptions = false,
        description = "Time keyword search on partitioned, merged and unpartitioned indexes.")
public final class PartitionBenchmark implements Benchmark {
    private static final int DEEPEST = 3;
    private static final int SEARCHES = 30;

    /** The last makes 2^60 partitions at the deepest level. */
    private static final List<Integer> FACTORS = List.of(10, 10_000, 1 << 20);

    @Parameters(arity = "0..1", paramLabel = "FILE", description = "An XML document in UTF-8.")
    @Nullable
    Path given;

    @Mixin
    XmarkOptions xmark = new XmarkOptions();

    @Option(names = "--seed", paramLabel = "N", description = "Draws the searches. Default: ${DEFAULT-VALUE}.")
    long seed = 1;

    @Option(
            names = "--warm-up",
            paramLabel = "MS",
            description = "How long each comparison runs before it is timed. Default: ${DEFAULT-VALUE}.")
    int warmUpMs = 500;

    private Path file = Path.of("");
    private List<String> searches = List.of();

    @Override
    public Integer call() throws IOException {
        file = xmark.documentOr(given);
        CommonWords words = new CommonWords();
        parse(words);
        searches = words.searches(SEARCHES, new Random(seed));
        if (searches.isEmpty()) {
            throw new IOException(file + " has no words to search for.");
        }
        System.out.printf(
                "%s: %d searches of 2 to 4 common words. A cell gives the mean time of a search, the share of the%n"
                        + "unpartitioned time that is saved, and the share of partitions skipped.%n",
                file.getFileName(), SEARCHES);
        Path folder = Files.createTempDirectory("sapwood-partitions");
        try (TestStore plain = load(folder, partitioning(0, 1))) {
            measure(folder, plain);
        } finally {
            IOUtils.rm(folder);
        }
        System.out.printf("%nThe method's authors saved 45%% on DBLP (depth 1, factor 10,000) and 84-88%% on INEX"
                + " (depths 2 and 4, factor 10).%n");
        return 0;
    }

    private void measure(Path folder, TestStore plain) throws IOException {
        Timer timer = new Timer(Duration.ofMillis(warmUpMs), 5);
        List<String> headings = new ArrayList<>(List.of("index"));
        List<String> baseline = new ArrayList<>(List.of("unpartitioned"));
        new Timer(timer.warmUp().multipliedBy(4), 1).medianMillis(() -> totals(plain, 0));
        for (int minDepth = 0; minDepth <= DEEPEST; minDepth++) {
            headings.add("minDepth " + minDepth);
            baseline.add(perSearch(timer.medianMillis(task(plain, minDepth))));
        }
        ResultTable table = new ResultTable(System.out, headings.toArray(String[]::new));
        table.row(baseline.toArray(String[]::new));
        table.row(compareAtEachDepth("default settings", Settings.DEFAULTS, folder, timer, plain));
        for (int depth = 1; depth <= DEEPEST; depth++) {
            for (int factor : FACTORS) {
                String name = String.format(Locale.ROOT, "depth %d, factor %,d", depth, factor);
                table.row(compareAtEachDepth(name, partitioning(depth, factor), folder, timer, plain));
            }
        }
    }

    private String[] compareAtEachDepth(String name, Settings settings, Path folder, Timer timer, TestStore plain)
            throws IOException {
        List<String> cells = new ArrayList<>(List.of(name));
        try (TestStore partitioned = load(folder, settings)) {
            for (int minDepth = 0; minDepth <= DEEPEST; minDepth++) {
                cells.add(compare(timer, plain, partitioned, minDepth));
            }
        }
        return cells.toArray(String[]::new);
    }

    private String compare(Timer timer, TestStore plain, TestStore partitioned, int minDepth) throws IOException {
        if (!totals(plain, minDepth).equals(totals(partitioned, minDepth))) {
            throw new IllegalStateException(
                    "The indexes disagree at minDepth " + minDepth + ": " + partitioned.settings());
        }
        List<Double> millis = timer.medianMillis(List.of(task(plain, minDepth), task(partitioned, minDepth)));
        List<SearchExplanation> plans =
                run(partitioned, minDepth, true, result -> result.explanation().orElseThrow());
        double skipped =
                plans.stream().mapToLong(SearchExplanation::partitionsSkipped).sum();
        double read =
                plans.stream().mapToLong(SearchExplanation::partitionsRead).sum();
        return perSearch(millis.get(1)) + ", " + Math.round(100 * (1 - millis.get(1) / millis.get(0))) + "%, "
                + Math.round(100 * skipped / (skipped + read)) + "%";
    }

    private Timer.Task task(TestStore store, int minDepth) {
        return () -> totals(store, minDepth);
    }

    private List<Integer> totals(TestStore store, int minDepth) {
        return run(store, minDepth, false, SearchResult::total);
    }

    private <T> List<T> run(TestStore store, int minDepth, boolean explain, Function<SearchResult, T> reader) {
        return store.read(collection -> searches.stream()
                .map(words -> new SearchRequest(
                        words, Tolerance.NONE, minDepth, SearchRequest.Order.SCORE, null, null, explain))
                .map(request -> new KeywordSearch(collection, store.settings()).search(request, () -> {}))
                .map(reader)
                .toList());
    }

    private static Settings partitioning(int depth, int factor) {
        return Settings.parse("{\"partitionDepth\": " + depth + ", \"partitionFactor\": " + factor + "}");
    }

    private TestStore load(Path folder, Settings settings) {
        Path own = folder.resolve(settings.partitionDepth() + "," + settings.partitionFactor());
        TestStore store = new TestStore(own, settings, new WordIndexer(settings));
        store.load("document", this::parse);
        // Puts every index in table files, so that none is favoured by what happens to be in memory.
        store.reopen();
        return store;
    }

    private void parse(NodeSink sink) {
        try (Reader xml = Files.newBufferedReader(file)) {
            TestXml.parse(xml, sink);
        } catch (IllegalArgumentException e) {
            throw new UncheckedIOException(
                    file + " is not well-formed XML in UTF-8: " + e.getMessage(), new IOException(e));
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + file + ".", e);
        }
    }

    private static String perSearch(double millis) {
        return ResultTable.figure(1_000 * millis / SEARCHES, " us");
    }
}
