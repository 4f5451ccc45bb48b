package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static io.sapwood.benchmarks.ResultTable.time;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.Xmark;
import io.sapwood.benchmarks.input.XmarkOptions;
import io.sapwood.cli.client.Failure;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The relational mirror and the SQL engine beside the native store and engine, in one server. */
@Command(
        name = "mirror",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Time the SQL mirror beside the native engine: load, queries and lag.",
        footer = {"", "The mirror is in H2, unless SAPWOOD_MIRROR_URL names an empty PostgreSQL database."})
public final class MirrorBenchmark implements Benchmark {
    private static final String ROWS = "sapwood_mirror_rows_total";
    private static final int COUNTED_INSERTS = 200;
    private static final int STREAM_PER_SECOND = 100;
    private static final int WRITERS = 8;

    @Option(names = "--xmark", required = true, paramLabel = "DIR", description = XmarkOptions.FOLDER_HELP)
    Path folder = Path.of("");

    @Option(
            names = "--scale",
            paramLabel = "N",
            description = "The copies of XMark's lists, 3.5 MB each. Default: ${DEFAULT-VALUE}.")
    int scale = 3;

    @Mixin
    Effort effort = new Effort();

    private final Answers answers = new Answers();

    @Override
    public Integer call() throws IOException {
        Xmark xmark = new Xmark(folder);
        try (ServerProcess process = new ServerProcess("Sapwood")) {
            new SapwoodDatabase(process, "none").start();
            ResultTable table = new ResultTable(System.out, "work", "native", "SQL");
            // The small document also warms the server up.
            Corpus small = Corpus.of(xmark.document(1));
            countRows(load(process, "small", small, table), small, table);

            Corpus corpus = Corpus.of(xmark.document(scale));
            SapwoodDatabase database = load(process, "measured", corpus, table);
            queries(database, xmark.queries(), table);
            lag(database, countRows(database, corpus, table), table);
            return answers.report(System.out);
        }
    }

    private static SapwoodDatabase load(ServerProcess process, String name, Corpus corpus, ResultTable table)
            throws IOException {
        SapwoodDatabase plain = new SapwoodDatabase(process, name + "-plain");
        process.awaitQuiet();
        double natively = Timer.millisOf(() -> plain.load(corpus.input()));
        plain.drop();

        SapwoodDatabase mirrored = new SapwoodDatabase(process, name);
        mirrored.mirror();
        process.awaitQuiet();
        try (SapwoodDatabase.Connection connection = mirrored.connect()) {
            double inSql = Timer.millisOf(() -> {
                mirrored.load(corpus.input());
                awaitMirror(connection);
            });
            table.row("load until queryable, " + Text.size(corpus.bytes()), time(natively), time(inSql));
        }
        process.awaitQuiet();
        return mirrored;
    }

    private void queries(SapwoodDatabase database, Map<String, String> queries, ResultTable table) throws IOException {
        List<Double> nativeTimes = new ArrayList<>();
        List<Double> sqlTimes = new ArrayList<>();
        try (SapwoodDatabase.Connection connection = database.connect()) {
            for (Map.Entry<String, String> entry : queries.entrySet()) {
                String work = "query " + entry.getKey();
                String query = entry.getValue();
                double natively = effort.reads().medianMillis(() -> connection.query(query));
                try {
                    answers.compareResults(work, connection.query(query), "SQL", connection.queryInSql(query));
                } catch (Failure failure) {
                    table.row(work, time(natively), failure.summary());
                    continue;
                }
                double inSql = effort.reads().medianMillis(() -> connection.queryInSql(query));
                table.row(work, time(natively), time(inSql));
                nativeTimes.add(natively);
                sqlTimes.add(inSql);
            }
        }
        table.row(
                "the " + sqlTimes.size() + " that both answer, geometric mean",
                time(Timer.geometricMean(nativeTimes)),
                time(Timer.geometricMean(sqlTimes)));
    }

    private Inserts countRows(SapwoodDatabase database, Corpus corpus, ResultTable table) throws IOException {
        Inserts inserts = new Inserts(Targets.of(corpus, effort.seed));
        double before = database.metric(ROWS);
        try (SapwoodDatabase.Connection connection = database.connect()) {
            for (int i = 0; i < COUNTED_INSERTS; i++) {
                inserts.insert(connection);
                awaitMirror(connection);
            }
        }
        database.process().awaitQuiet();
        double rows = (database.metric(ROWS) - before) / COUNTED_INSERTS;
        table.row("rows written for an insert, " + Text.size(corpus.bytes()), "", figure(rows, ""));
        return inserts;
    }

    private void lag(SapwoodDatabase database, Inserts inserts, ResultTable table) throws IOException {
        try (SapwoodDatabase.Connection connection = database.connect()) {
            lag(connection, inserts, "alone", table);
            try (Writers writers = new Writers(database, inserts, WRITERS, STREAM_PER_SECOND)) {
                writers.runFor(effort.writes().warmUp());
                lag(connection, inserts, "among " + STREAM_PER_SECOND + " a second", table);
            }
            String added = "//" + Inserts.ELEMENT;
            answers.compareResults(added, connection.query(added), "SQL", connection.queryInSql(added));
        }
        inserts.verify(database, answers);
    }

    /** The time from a write's reply until each engine has answered a query that must see it. */
    private static void lag(SapwoodDatabase.Connection connection, Inserts inserts, String load, ResultTable table)
            throws IOException {
        List<Double> natively = new ArrayList<>();
        List<Double> inSql = new ArrayList<>();
        for (int i = 0; i < COUNTED_INSERTS; i++) {
            inserts.insert(connection);
            natively.add(Timer.millisOf(() -> connection.query("1")));
            inSql.add(natively.get(i) + Timer.millisOf(() -> awaitMirror(connection)));
        }
        for (int percent : List.of(50, 99)) {
            table.row(
                    "lag of an insert " + load + ", " + percent + "%",
                    time(Timer.percentile(natively, percent / 100.0)),
                    time(Timer.percentile(inSql, percent / 100.0)));
        }
    }

    /** A query waits for the mirror, but not for as long as a load can take. */
    private static void awaitMirror(SapwoodDatabase.Connection connection) {
        while (true) {
            try {
                connection.queryInSql("1");
                return;
            } catch (Failure failure) {
                if (!failure.summary().contains("catching up")) {
                    throw failure;
                }
            }
        }
    }
}
