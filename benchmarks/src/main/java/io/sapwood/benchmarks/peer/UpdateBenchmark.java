package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.time;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.TemporaryFiles;
import io.sapwood.benchmarks.input.XmarkOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** XQuery Update: large updates against BaseX, and a small one against the same JSON operation. */
@Command(
        name = "update",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Compare XQuery Update with BaseX 13.0's, and with JSON operations.",
        footer = {"", "A ratio above 1 favours Sapwood. The run fails if the two then hold different values."})
public final class UpdateBenchmark implements Benchmark {
    private static final int DOCUMENTS = 10_000;
    private static final int LATER_RUNS = 5;
    private static final double SMALL_GOAL = 1.3;
    /** The smallest XMark document has more. */
    private static final int PEOPLE = 700;

    @Mixin
    XmarkOptions xmark = new XmarkOptions();

    @Mixin
    BaseXOptions basex = new BaseXOptions();

    @Override
    public Integer call() throws IOException {
        Corpus auction = Corpus.of(xmark.documentOr(null));
        Corpus orders = Corpus.of(TemporaryFiles.folderOf(
                DOCUMENTS,
                i -> "<order id='o" + i + "'><customer>Customer " + i % 500 + "</customer><total>" + i
                        + "</total></order>"));
        System.out.println(auction.describe() + " " + orders.describe() + "\n" + basex.describeServers());
        try (ServerProcess ours = new ServerProcess("Sapwood");
                ServerProcess theirs = new ServerProcess("BaseX")) {
            Contest comparison = Contest.start(ours, theirs, basex, auction);
            raise(comparison, "every price", auction, "//price");
            small(comparison, auction.largest());
            comparison.sapwood.drop();
            comparison.basex.drop();
            raise(comparison, "a value in each document", orders, "/order/total");
            return comparison.answers.report(System.out);
        }
    }

    /** A run ends when a query has read the new values. */
    private static void raise(Contest comparison, String work, Corpus corpus, String path) throws IOException {
        comparison.sapwood.load(corpus.input());
        comparison.basex.load(corpus.input());
        String sum = "sum(" + path + " ! xs:decimal(.))";
        Contest.SessionMeasurement once = (database, session) -> Timer.millisOf(() -> {
            session.update("for $n in " + path + " return replace value of node $n with xs:decimal($n) + 1");
            session.query(sum);
        });
        comparison.awaitQuiet();
        comparison.times(work + ", first", comparison.measureConnected(once), Contest.NO_GOAL);
        comparison.times(
                "**" + work + "**",
                comparison.measureConnected((database, session) -> {
                    List<Double> times = new ArrayList<>();
                    while (times.size() < LATER_RUNS) {
                        times.add(once.of(database, session));
                    }
                    return Timer.percentile(times, 0.5);
                }),
                1);
        try (MeasuredServer.Session ours = comparison.sapwood.connect();
                MeasuredServer.Session theirs = comparison.basex.connect()) {
            comparison.answers.compareResults(work, ours.query(sum), "BaseX", theirs.query(sum));
        }
    }

    /** The values are in the text of both, as a client that pastes them would send them. */
    private static void small(Contest comparison, String document) throws IOException {
        comparison.awaitQuiet();
        AtomicInteger made = new AtomicInteger();
        try (SapwoodDatabase.Connection session = comparison.sapwood.connect()) {
            List<Double> millis = new Timer(Duration.ofSeconds(1), 100)
                    .medianMillis(List.of(
                            () -> session.patch(
                                    document,
                                    Map.of(
                                            "op",
                                            "set",
                                            "target",
                                            nameOf(made.incrementAndGet()),
                                            "value",
                                            "Person " + made)),
                            () -> session.update("replace value of node " + nameOf(made.incrementAndGet())
                                    + " with 'Person " + made + "'")));
            comparison.slowdown(
                    "**one value, %s against JSON's %s**".formatted(time(millis.get(1)), time(millis.get(0))),
                    millis.get(1) / millis.get(0),
                    SMALL_GOAL,
                    true);
        }
    }

    private static String nameOf(int turn) {
        return "/site/people/person[@id = 'person" + turn % PEOPLE + "']/name";
    }
}
