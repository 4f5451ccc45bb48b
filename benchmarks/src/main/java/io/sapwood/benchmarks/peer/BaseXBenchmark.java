package io.sapwood.benchmarks.peer;

import static java.util.Objects.requireNonNull;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.QueryFiles;
import io.sapwood.benchmarks.input.Xmark;
import io.sapwood.benchmarks.input.XmarkOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Sapwood and BaseX as servers on the same input, one measured at a time. */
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
    enum Rows {
        LOAD,
        QUERIES,
        SEARCH,
        INSERT,
        MIXED,
        RATES,
        RESTART
    }

    @Option(names = "--document", paramLabel = "FILE|FOLDER", description = "The XML to load.")
    @Nullable
    Path document;

    @Mixin
    XmarkOptions xmarkOptions = new XmarkOptions();

    @Option(
            names = "--queries",
            paramLabel = "FOLDER",
            description = "A folder of .xq files, or one. Default: XMark's with --xmark, else a count and a lookup.")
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

    @Mixin
    BaseXOptions basexOptions = new BaseXOptions();

    @Mixin
    Effort effort = new Effort();

    @Override
    public Integer call() throws IOException {
        String servers = basexOptions.describeServers();
        Corpus corpus = Corpus.of(xmarkOptions.documentOr(document));
        Map<String, String> given = givenQueries();
        boolean writes = !Collections.disjoint(rows, Set.of(Rows.INSERT, Rows.MIXED, Rows.RATES));
        boolean reads = !Collections.disjoint(rows, Set.of(Rows.QUERIES, Rows.MIXED));
        KeyedPaths targets = writes || (reads && given.isEmpty()) ? KeyedPaths.of(corpus, effort.seed) : null;
        Map<String, String> queries = given.isEmpty() ? defaultQueries(targets) : given;
        List<List<String>> words = rows.contains(Rows.SEARCH) ? words(corpus) : List.of();

        System.out.println(corpus.describe() + "\n" + servers);
        if (writes) {
            System.out.println("Inserts go to " + targets + ".");
        }

        try (ServerProcess ours = new ServerProcess("Sapwood");
                ServerProcess theirs = new ServerProcess("BaseX")) {
            Contest comparison = Contest.start(ours, theirs, basexOptions, corpus);
            LoadRows loadRows = new LoadRows(comparison, corpus.input());
            LoadRows.FirstLoad firstLoad = loadRows.first();
            // Reads come before all other work, while the servers are fresh.
            if (!Collections.disjoint(rows, Set.of(Rows.QUERIES, Rows.SEARCH))) {
                read(comparison, corpus, queries, words);
            }
            loadRows.loads(firstLoad, rows.contains(Rows.LOAD) ? loads : 0);
            loadRows.compare(LoadRows.CENSUS);
            WriteRows writeRows = writes ? write(comparison, requireNonNull(targets), queries) : null;
            comparison.peakMemory();
            if (rows.contains(Rows.RESTART)) {
                restart(comparison, queries.values().iterator().next());
            }
            if (writeRows != null) {
                writeRows.verify();
            }
            return comparison.answers.report(System.out);
        }
    }

    private void read(Contest comparison, Corpus corpus, Map<String, String> queries, List<List<String>> words)
            throws IOException {
        boolean single = corpus.documents().size() == 1;
        if (!single) {
            comparison.basex.loadInNameOrder();
        }
        // Only a database gives a leading slash a meaning over many documents.
        SaxonTree saxon = single && !noSaxon && rows.contains(Rows.QUERIES)
                ? new SaxonTree(corpus.file(corpus.largest()), comparison.sapwood.loadedResources())
                : null;
        ReadRows readRows = new ReadRows(comparison, ReadRows.Goals.XMARK, saxon);
        if (rows.contains(Rows.QUERIES)) {
            readRows.queries(queries);
        }
        if (rows.contains(Rows.SEARCH)) {
            readRows.searches(words);
        }
    }

    private WriteRows write(Contest comparison, KeyedPaths targets, Map<String, String> queries) throws IOException {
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

    private static void restart(Contest comparison, String query) throws IOException {
        List<Double> firstQuery = new ArrayList<>();
        Contest.Pair startUp = comparison.measure(database -> {
            database.process().stop();
            double millis = Timer.millisOf(database::start);
            firstQuery.add(Timer.millisOf(() -> {
                try (MeasuredServer.Session session = database.connect()) {
                    session.query(query);
                }
            }));
            return millis;
        });
        comparison.times("start-up", startUp, Contest.NO_GOAL);
        comparison.times(
                "first query after a restart", new Contest.Pair(firstQuery.get(0), firstQuery.get(1)), Contest.NO_GOAL);
    }

    private Map<String, String> givenQueries() throws IOException {
        if (queryFolder != null) {
            return QueryFiles.read(queryFolder);
        }
        Xmark xmark = xmarkOptions.xmark();
        return xmark == null ? Map.of() : xmark.queries();
    }

    private static Map<String, String> defaultQueries(@Nullable KeyedPaths targets) {
        Map<String, String> queries = new TreeMap<>(Map.of("count", "count(//*)"));
        if (targets != null) {
            queries.put("lookup", targets.next() + "/count(*)");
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
}
