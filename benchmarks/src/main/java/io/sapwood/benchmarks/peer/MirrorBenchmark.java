package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static io.sapwood.benchmarks.ResultTable.time;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.Xmark;
import io.sapwood.benchmarks.input.XmarkOptions;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Failure;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The relational mirror and the SQL engine beside the native store and engine, in a server for each database. */
@Command(
        name = "mirror",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Time the SQL mirror beside the native engine: load, queries and updates.",
        footer = {
            "",
            "It measures DuckDB, and then also the empty PostgreSQL database that SAPWOOD_MIRROR_URL names, if any."
        })
public final class MirrorBenchmark implements Benchmark {
    private static final String URL = "SAPWOOD_MIRROR_URL";
    private static final int COUNTED_INSERTS = 100;
    private static final int WRITERS = 8;

    enum Work {
        QUERIES,
        UPDATES,
        RELOAD
    }

    @Option(names = "--xmark", required = true, paramLabel = "DIR", description = XmarkOptions.FOLDER_HELP)
    Path folder = Path.of("");

    @Option(
            names = "--scale",
            paramLabel = "N",
            description = "The copies of XMark's lists, 3.5 MB each. Default: ${DEFAULT-VALUE}.")
    int scale = 3;

    @Option(
            names = "--rows",
            split = ",",
            paramLabel = "WORK",
            description = "What to measure after the load: QUERIES, UPDATES, RELOAD. Default: all.")
    List<Work> work = List.of(Work.values());

    @Mixin
    Effort effort = new Effort();

    private final Answers answers = new Answers();

    /** The cells of each row: the native one from the first server, and then one for each database. */
    private final Map<String, List<String>> rows = new LinkedHashMap<>();

    @Override
    public Integer call() throws IOException {
        Xmark xmark = new Xmark(folder);
        Map<String, String> urls = new LinkedHashMap<>(Map.of("DuckDB", ""));
        Optional.ofNullable(System.getenv(URL))
                .ifPresent(url -> urls.put(url.startsWith("jdbc:h2:") ? "H2" : "PostgreSQL", url));
        for (Map.Entry<String, String> database : urls.entrySet()) {
            try (ServerProcess process = new ServerProcess("Sapwood")) {
                new SapwoodDatabase(process, "none").start(List.of(URL + "=" + database.getValue()));
                measure(process, xmark);
            }
        }
        ResultTable table = new ResultTable(
                System.out,
                Stream.concat(Stream.of("work", "native"), urls.keySet().stream())
                        .toArray(String[]::new));
        rows.values().forEach(cells -> table.row(cells.toArray(String[]::new)));
        return answers.report(System.out);
    }

    private void measure(ServerProcess process, Xmark xmark) throws IOException {
        // The small document warms the server up.
        SapwoodDatabase small = new SapwoodDatabase(process, "small");
        small.mirror();
        loadMirrored(small, Corpus.of(xmark.document(1)));
        small.drop();

        Corpus corpus = Corpus.of(xmark.document(scale));
        SapwoodDatabase plain = new SapwoodDatabase(process, "plain");
        SapwoodDatabase mirrored = new SapwoodDatabase(process, "mirrored");
        mirrored.mirror();
        process.awaitQuiet();
        double natively = Timer.millisOf(() -> plain.load(corpus.input()));
        process.awaitQuiet();
        try (PeakSize disk = new PeakSize(process.dataFolder().resolve("query"))) {
            row(
                    "load until queryable, " + Text.size(corpus.bytes()),
                    time(natively),
                    time(loadMirrored(mirrored, corpus)));
            process.awaitQuiet();
            row("most on disk by then", "", size(disk));
            if (work.contains(Work.QUERIES)) {
                queries(mirrored, xmark.queries());
            }
            if (work.contains(Work.UPDATES)) {
                updates(plain, mirrored, corpus);
            }
            for (int round = 0; round < 2 && work.contains(Work.RELOAD); round++) {
                try (SapwoodDatabase.Connection connection = mirrored.connect()) {
                    connection.update("sapwood:delete('"
                            + KeyedPaths.of(corpus, effort.seed).document() + "')");
                }
                loadMirrored(mirrored, corpus);
            }
            process.awaitQuiet();
            row("most on disk in the whole run", "", size(disk));
        }
    }

    private static String size(PeakSize disk) {
        return disk.bytes() == 0 ? "" : Text.size(disk.bytes());
    }

    private static double loadMirrored(SapwoodDatabase database, Corpus corpus) throws IOException {
        try (SapwoodDatabase.Connection connection = database.connect()) {
            return Timer.millisOf(() -> {
                database.load(corpus.input());
                awaitMirror(connection);
            });
        }
    }

    private void queries(SapwoodDatabase database, Map<String, String> queries) throws IOException {
        try (SapwoodDatabase.Connection connection = database.connect()) {
            for (Map.Entry<String, String> entry : queries.entrySet()) {
                String name = "query " + entry.getKey();
                String query = entry.getValue();
                double natively = effort.reads().medianMillis(() -> connection.query(query));
                row(
                        name,
                        time(natively),
                        timeOrFailure(
                                () -> answers.compareResults(
                                        name, connection.query(query), "SQL", connection.queryInSql(query)),
                                () -> connection.queryInSql(query)));
            }
            String grouping =
                    "for $p in /site/people/person group by $c := $p/address/country return avg($p/profile/@income)";
            row(
                    "average income by country, from a view",
                    time(effort.reads().medianMillis(() -> connection.query(grouping))),
                    timeOrFailure(
                            () -> connection.defineView("persons", "/site/people/person"),
                            () -> connection.sql("select country, avg(income) from persons group by country")));
        }
    }

    /** A failure also fails the run. */
    private String timeOrFailure(Timer.Task first, Timer.Task timed) throws IOException {
        try {
            first.run();
            return time(effort.reads().medianMillis(timed));
        } catch (Failure failure) {
            answers.expect("the failures with \"" + failure.getMessage() + "\"", 0, 1);
            return "failed";
        }
    }

    /** The collection without a mirror is timed before and after the one with, so that warming up favours neither. */
    private void updates(SapwoodDatabase plain, SapwoodDatabase mirrored, Corpus corpus) throws IOException {
        Inserts unmirrored = new Inserts(KeyedPaths.of(corpus, effort.seed));
        Inserts inserts = new Inserts(KeyedPaths.of(corpus, effort.seed));
        Duration warmUp = effort.writes().warmUp();
        try (SapwoodDatabase.Connection connection = mirrored.connect()) {
            Writers.perSecond(plain, unmirrored, WRITERS, warmUp);
            double before = Writers.perSecond(plain, unmirrored, WRITERS, warmUp);
            double with = Writers.perSecond(mirrored, inserts, WRITERS, warmUp.multipliedBy(3));
            double catchingUp = Timer.millisOf(() -> awaitMirror(connection));
            double after = Writers.perSecond(plain, unmirrored, WRITERS, warmUp);
            row("updates a second, " + WRITERS + " writers", figure((before + after) / 2, ""), figure(with, ""));
            row("the first query after those", "", time(catchingUp));
            lag(connection, inserts);
            String added = "//" + Inserts.ELEMENT;
            answers.compareResults(added, connection.query(added), "SQL", connection.queryInSql(added));
        }
        inserts.verify(mirrored, answers);
    }

    /** The time from a write's reply until each engine has answered a query that must see it. */
    private void lag(SapwoodDatabase.Connection connection, Inserts inserts) throws IOException {
        List<Double> natively = new ArrayList<>();
        List<Double> inSql = new ArrayList<>();
        for (int i = 0; i < COUNTED_INSERTS; i++) {
            inserts.insert(connection);
            natively.add(Timer.millisOf(() -> connection.query("1")));
            inSql.add(natively.get(i) + Timer.millisOf(() -> awaitMirror(connection)));
        }
        row("lag of an insert, median", time(Timer.percentile(natively, 0.5)), time(Timer.percentile(inSql, 0.5)));
    }

    private void row(String name, String natively, String inSql) {
        rows.computeIfAbsent(name, absent -> new ArrayList<>(List.of(name, natively)))
                .add(inSql);
        System.err.println(name + ": " + (natively.isEmpty() ? "" : natively + " natively, ") + inSql);
    }

    /** A query waits for the mirror, but not for as long as a load can take. */
    private static void awaitMirror(SapwoodDatabase.Connection connection) {
        while (true) {
            try {
                connection.queryInSql("1");
                return;
            } catch (Failure failure) {
                if (!failure.getMessage().contains("catching up")) {
                    throw failure;
                }
            }
        }
    }
}
