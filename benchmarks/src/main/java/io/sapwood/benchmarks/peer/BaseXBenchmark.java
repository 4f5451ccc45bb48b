package io.sapwood.benchmarks.peer;

import static java.util.Objects.requireNonNull;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.Timer;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Sapwood and BaseX as warm servers on the same input, one measured at a time. */
@Command(
        name = "basex",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Compare Sapwood with BaseX 13.0: load, queries, search and updates.",
        footer = {
            "",
            "A ratio above 1 favours Sapwood. The goals are set for XMark at 113 MB.",
            "The run fails if answers disagree, not if a goal is missed."
        })
public final class BaseXBenchmark implements Benchmark {
    private static final int BASEX_JAVA_VERSION = 21;
    private static final double LOAD_GOAL = 1;

    enum Rows {
        LOAD,
        QUERIES,
        SEARCH,
        INSERT,
        MIXED,
        RATES,
        RESTART
    }

    @Option(names = "--document", required = true, paramLabel = "FILE|FOLDER", description = "The XML to load.")
    Path document = Path.of("");

    @Option(
            names = "--queries",
            paramLabel = "FOLDER",
            description = "A folder of .xq files, or one. Default: a count and a lookup.")
    @Nullable
    Path queryFolder;

    @Option(
            names = "--search",
            paramLabel = "WORDS",
            description =
                    "A search, such as 'gold ring'; may be repeated. Default: six drawn from the 500 commonest words.")
    List<String> searches = new ArrayList<>();

    @Option(
            names = "--rows",
            split = ",",
            paramLabel = "ROWS",
            description = "Some of load, queries, search, insert, mixed, rates, restart. Default: all.")
    Set<Rows> rows = EnumSet.allOf(Rows.class);

    @Option(
            names = "--loads",
            paramLabel = "N",
            description = "The timed loads after the first. Default: ${DEFAULT-VALUE}.")
    int loads = 3;

    @Option(
            names = "--topic-updates",
            paramLabel = "N",
            description = "The timed updates from the topic. Default: ${DEFAULT-VALUE}.")
    int topicUpdates = 40_000;

    @Option(
            names = "--no-saxon",
            description = "Leave out Saxon's tree, which needs several times the document's size in heap.")
    boolean noSaxon;

    @Option(
            names = "--basex-java",
            paramLabel = "HOME",
            defaultValue = "${env:BASEX_JAVA_HOME:-${sys:java.home}}",
            description = "A JDK of version 21 or later. Default: BASEX_JAVA_HOME, or this one.")
    Path basexJava = Path.of("");

    @Option(names = "--basex-heap", paramLabel = "SIZE", description = "Default: ${DEFAULT-VALUE}.")
    String basexHeap = "4g";

    @Mixin
    Effort effort = new Effort();

    @Override
    public Integer call() throws IOException {
        int basexJavaVersion = basexJavaVersion();
        Corpus corpus = Corpus.of(document);
        boolean writes = !Collections.disjoint(rows, Set.of(Rows.INSERT, Rows.MIXED, Rows.RATES));
        boolean reads = !Collections.disjoint(rows, Set.of(Rows.QUERIES, Rows.MIXED));
        Targets targets = writes || (reads && queryFolder == null) ? Targets.of(corpus, effort.seed) : null;
        Map<String, String> queries = queries(targets);
        List<List<String>> words = rows.contains(Rows.SEARCH) ? words(corpus) : List.of();

        System.out.println(document.getFileName() + ": "
                + Text.count(corpus.documents().size(), "document") + ", " + Text.size(corpus.bytes()) + ". "
                + Runtime.getRuntime().availableProcessors() + " cores, " + System.getProperty("os.name") + " "
                + System.getProperty("os.arch") + ".");
        System.out.println("Sapwood: Java " + Runtime.version().feature() + ", "
                + System.getenv().getOrDefault("SAPWOOD_JAVA_OPTS", "its defaults") + ". BaseX: Java "
                + basexJavaVersion + ", " + basexHeap + " of heap, writes not synced.");
        if (writes) {
            System.out.println("Inserts go to " + targets + ".");
        }

        try (ServerProcess ours = new ServerProcess("Sapwood");
                ServerProcess theirs = new ServerProcess("BaseX")) {
            SapwoodDatabase sapwood = new SapwoodDatabase(ours, "data");
            BaseXDatabase basex = new BaseXDatabase(theirs, basexJava, basexHeap, corpus, sapwood::loadedResources);
            sapwood.start();
            basex.start();
            Comparison comparison = new Comparison(sapwood, basex, System.out);
            load(comparison, corpus);

            ReadRows readRows = new ReadRows(comparison, effort.reads());
            if (rows.contains(Rows.QUERIES)) {
                // Only a database gives a leading slash a meaning over many documents.
                boolean withSaxon = !noSaxon && corpus.documents().size() == 1;
                readRows.queries(
                        queries,
                        withSaxon ? new SaxonTree(corpus.file(corpus.largest()), sapwood.loadedResources()) : null);
            }
            if (rows.contains(Rows.SEARCH)) {
                readRows.searches(words);
            }
            WriteRows writeRows = writes ? write(comparison, requireNonNull(targets), queries) : null;
            comparison.sizes(
                    "peak resident memory",
                    comparison.measure(database -> database.process().peakResidentMegabytes()));
            if (rows.contains(Rows.RESTART)) {
                restart(comparison, queries.values().iterator().next());
            }
            if (writeRows != null) {
                writeRows.verify();
            }
            return comparison.answers.report(System.out);
        }
    }

    private void load(Comparison comparison, Corpus corpus) throws IOException {
        comparison.times(
                "first load, on a cold JVM",
                comparison.measure(database -> Timer.millisOf(() -> database.load(document))),
                Comparison.NO_GOAL);
        comparison.awaitQuiet();
        comparison.sizes(
                "disk after it, with Kafka's log",
                comparison.measure(database -> database.process().diskMegabytes()));
        if (rows.contains(Rows.LOAD) && loads > 0) {
            comparison.times("**load until queryable**", comparison.measure(this::reloadMillis), LOAD_GOAL);
        }
        if (corpus.documents().size() > 1 && !Collections.disjoint(rows, Set.of(Rows.QUERIES, Rows.SEARCH))) {
            comparison.basex.reloadInNameOrder();
        }
        try (Database.Session ours = comparison.sapwood.connect();
                Database.Session theirs = comparison.basex.connect()) {
            String census = "count(/*), count(//*), count(//@*)";
            comparison.answers.compareResults(census, ours.query(census), "BaseX", theirs.query(census));
        }
    }

    private double reloadMillis(Database database) throws IOException {
        List<Double> times = new ArrayList<>();
        for (int i = 0; i < loads; i++) {
            database.drop();
            database.process().awaitQuiet();
            times.add(Timer.millisOf(() -> database.load(document)));
        }
        return Timer.percentile(times, 0.5);
    }

    private WriteRows write(Comparison comparison, Targets targets, Map<String, String> queries) throws IOException {
        if (!comparison.basex.usesIndexFor(targets.document(), targets.next())) {
            System.err.println(
                    "BaseX uses no index for these targets, so the rows of updates do not show it at its best.");
        }
        WriteRows writeRows = new WriteRows(comparison, effort, targets);
        if (rows.contains(Rows.INSERT)) {
            writeRows.singleInserts();
        }
        // Before the rates, which make the document much larger.
        if (rows.contains(Rows.MIXED)) {
            writeRows.queriesUnderUpdates(queries.values());
        }
        if (rows.contains(Rows.RATES)) {
            writeRows.rates(topicUpdates);
        }
        return writeRows;
    }

    private static void restart(Comparison comparison, String query) throws IOException {
        List<Double> firstQuery = new ArrayList<>();
        Comparison.Pair startUp = comparison.measure(database -> {
            database.process().stop();
            double millis = Timer.millisOf(database::start);
            firstQuery.add(Timer.millisOf(() -> {
                try (Database.Session session = database.connect()) {
                    session.query(query);
                }
            }));
            return millis;
        });
        comparison.times("start-up", startUp, Comparison.NO_GOAL);
        comparison.times(
                "first query after a restart",
                new Comparison.Pair(firstQuery.get(0), firstQuery.get(1)),
                Comparison.NO_GOAL);
    }

    private Map<String, String> queries(@Nullable Targets targets) throws IOException {
        Map<String, String> queries = new TreeMap<>();
        if (queryFolder == null) {
            queries.put("count", "count(//*)");
            if (targets != null) {
                queries.put("lookup", targets.next() + "/count(*)");
            }
            return queries;
        }
        try (Stream<Path> files = Files.walk(queryFolder, 1, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".xq")).toList()) {
                queries.put(file.getFileName().toString().replaceFirst("\\.xq$", ""), Files.readString(file));
            }
        }
        if (queries.isEmpty()) {
            throw new IOException(queryFolder + " holds no .xq file.");
        }
        return queries;
    }

    private List<List<String>> words(Corpus corpus) throws IOException {
        return searches.isEmpty()
                ? Vocabulary.searches(corpus, effort.seed)
                : searches.stream()
                        .map(search -> List.of(search.strip().split("\\s+")))
                        .toList();
    }

    private int basexJavaVersion() throws IOException {
        Path release = basexJava.resolve("release");
        Matcher version = Pattern.compile("JAVA_VERSION=\"(\\d+)")
                .matcher(Files.exists(release) ? Files.readString(release) : "");
        if (!version.find() || Integer.parseInt(version.group(1)) < BASEX_JAVA_VERSION) {
            throw new IOException("BaseX 13.0 needs Java " + BASEX_JAVA_VERSION + " or later, which " + basexJava
                    + " is not. Name such a JDK with --basex-java or BASEX_JAVA_HOME.");
        }
        return Integer.parseInt(version.group(1));
    }
}
