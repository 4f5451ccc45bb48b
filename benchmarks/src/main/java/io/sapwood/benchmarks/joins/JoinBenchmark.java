package io.sapwood.benchmarks.joins;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.engine.join.JoinAlgorithm;
import io.sapwood.engine.join.Pairs;
import io.sapwood.engine.join.Relation;
import io.sapwood.engine.join.StructuralJoin;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.model.catalog.Settings;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.TestStore;
import io.sapwood.store.tree.StoredDocument;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Every join lists every pair, and all must agree. The baselines are timed on lists that are ready in memory, which is their
 * best case; what reading those from the store takes has its own column. Sapwood's joins start from the store's cached blocks.
 */
@Command(
        name = "joins",
        sortOptions = false,
        description = "Time block merge joins against the standard merge join, MPMGJN and Stack-Tree.")
public final class JoinBenchmark implements Benchmark {
    private record Case(String ancestor, Relation relation, String descendant) {
        String label(Shape shape) {
            String slashes = relation.equals(Relation.CHILD) ? "/" : "//";
            return shape.name().toLowerCase(Locale.ROOT) + " `" + ancestor + slashes + descendant + "`";
        }

        StructuralJoin on(StoredDocument document) {
            return new StructuralJoin(
                    PathPattern.parse(ancestor, Map.of()).resolve(document.paths()),
                    PathPattern.parse(descendant, Map.of()).resolve(document.paths()),
                    relation);
        }
    }

    private static final List<Case> CASES = List.of(
            new Case("section", Relation.DESCENDANT, "item"),
            new Case("section", Relation.CHILD, "item"),
            new Case("appendix", Relation.DESCENDANT, "item"),
            new Case("section", Relation.DESCENDANT, "note"),
            new Case("root", Relation.DESCENDANT, "item"));

    private static final List<JoinAlgorithm> ALGORITHMS = List.of(
            JoinAlgorithm.STACK_TREE, JoinAlgorithm.BLOCK_MERGE, JoinAlgorithm.BLOCK_PATH_MERGE, JoinAlgorithm.AUTO);

    @Option(names = "--nodes", paramLabel = "N", description = "The nodes of each document. Default: ${DEFAULT-VALUE}.")
    int nodes = 100_000;

    @Option(
            names = "--settings",
            paramLabel = "JSON",
            description = "The collection's settings, such as {\"blockSize\":6,\"packSiblings\":false}.")
    String settings = "{}";

    @Option(
            names = "--warm-up",
            paramLabel = "MS",
            description = "How long each join runs before it is timed. Default: ${DEFAULT-VALUE}.")
    int warmUpMs = 150;

    @Override
    public Integer call() throws IOException {
        Settings parsed = Settings.parse(settings);
        Path folder = Files.createTempDirectory("sapwood-joins");
        try (TestStore store = new TestStore(folder, parsed)) {
            for (Shape shape : Shape.values()) {
                store.load(shape.name(), sink -> shape.generate(nodes, sink));
            }
            try (Snapshot snapshot = store.store().snapshot()) {
                measure(snapshot.collection(TestStore.COLLECTION));
            }
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
        return 0;
    }

    private void measure(StoredCollection collection) throws IOException {
        Timer timer = new Timer(Duration.ofMillis(warmUpMs), 3);
        // The cases share their code, so the compiler should have seen them all before the first is timed.
        for (Shape shape : Shape.values()) {
            for (Case join : CASES) {
                list(
                        "",
                        join,
                        collection.open(shape.name()),
                        new Timer(timer.warmUp().dividedBy(4), 1));
            }
        }
        ResultTable listing = table("listing all pairs, µs", "pairs", "read lists", "standard", "MPMGJN", "Stack-Tree");
        for (Shape shape : Shape.values()) {
            for (Case join : CASES) {
                listing.row(list(join.label(shape), join, collection.open(shape.name()), timer));
            }
        }
        ResultTable counting = table("counting them, µs");
        for (Shape shape : Shape.values()) {
            for (Case join : CASES) {
                counting.row(count(join.label(shape), join, collection.open(shape.name()), timer));
            }
        }
    }

    private static String[] list(String label, Case source, StoredDocument document, Timer timer) throws IOException {
        StructuralJoin join = source.on(document);
        Regions upper = new Regions(document, join.ancestors());
        Regions lower = new Regions(document, join.descendants());
        Tally expected = new Tally();
        Baseline.STANDARD_MERGE.join(upper, lower, join.relation().distance(), expected);

        List<Timer.Task> tasks = new ArrayList<>();
        tasks.add(() -> require(
                new Regions(document, join.ancestors()).size() + new Regions(document, join.descendants()).size()
                        == upper.size() + lower.size()));
        for (Baseline baseline : Baseline.values()) {
            tasks.add(checked(
                    expected,
                    tally -> baseline.join(upper, lower, join.relation().distance(), tally)));
        }
        for (JoinAlgorithm algorithm : ALGORITHMS) {
            tasks.add(checked(
                    expected, tally -> join.run(document, algorithm, new Pairs(Long.MAX_VALUE, tally, () -> {}))));
        }
        return row(timer, tasks, label, String.format(Locale.ROOT, "%,d", expected.pairs()));
    }

    private static String[] count(String label, Case source, StoredDocument document, Timer timer) throws IOException {
        StructuralJoin join = source.on(document);
        Tally expected = new Tally();
        join.run(document, JoinAlgorithm.STACK_TREE, new Pairs(Long.MAX_VALUE, expected, () -> {}));
        List<Timer.Task> tasks = new ArrayList<>();
        for (JoinAlgorithm algorithm : ALGORITHMS) {
            tasks.add(() -> {
                Pairs pairs = new Pairs(0, new Tally(), () -> {});
                join.run(document, algorithm, pairs);
                require(pairs.count() == expected.pairs());
            });
        }
        return row(timer, tasks, label);
    }

    private static Timer.Task checked(Tally expected, Consumer<Tally> join) {
        return () -> {
            Tally tally = new Tally();
            join.accept(tally);
            require(tally.agreesWith(expected));
        };
    }

    private static void require(boolean agrees) {
        if (!agrees) {
            throw new IllegalStateException("Two runs gave different answers to one join");
        }
    }

    private static ResultTable table(String... headings) {
        Stream<String> algorithms = ALGORITHMS.stream().map(algorithm -> "`" + algorithm + "`");
        return new ResultTable(
                System.out, Stream.concat(Stream.of(headings), algorithms).toArray(String[]::new));
    }

    /** The tasks are timed one by one: taking turns with a quadratic join would leave the others too few runs to get warm. */
    private static String[] row(Timer timer, List<Timer.Task> tasks, String... labels) throws IOException {
        List<String> cells = new ArrayList<>(List.of(labels));
        for (Timer.Task task : tasks) {
            cells.add(ResultTable.figure(1_000 * timer.medianMillis(task), ""));
        }
        return cells.toArray(String[]::new);
    }
}
