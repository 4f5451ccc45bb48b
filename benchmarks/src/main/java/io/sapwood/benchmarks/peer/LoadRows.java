package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.benchmarks.Timer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The rows of loading, with the checks that both servers then hold the same. */
final class LoadRows {
    /** The documents, elements and attributes. */
    static final String CENSUS = "count(/*), count(//*), count(//@*)";

    private static final double LOAD_GOAL = 1;

    record FirstLoad(Contest.Pair millis, Contest.Pair diskMegabytes) {}

    private final Contest comparison;
    private final Path input;

    LoadRows(Contest comparison, Path input) {
        this.comparison = comparison;
        this.input = input;
    }

    /** Loads the input into the fresh servers, and prints nothing yet. */
    FirstLoad first() throws IOException {
        Contest.Pair millis = comparison.measure(database -> Timer.millisOf(() -> database.load(input)));
        comparison.awaitQuiet();
        return new FirstLoad(
                millis, comparison.measure(database -> database.process().diskMegabytes()));
    }

    /** Prints the first load, and then loads the input so many times again. It stays loaded. */
    void loads(FirstLoad first, int again) throws IOException {
        comparison.times("first load, on a cold JVM", first.millis, Contest.NO_GOAL);
        comparison.sizes("disk after it, with Kafka's log", first.diskMegabytes);
        if (again > 0) {
            comparison.times(
                    "**load until queryable**",
                    comparison.measure(database -> reloadMillis(database, again)),
                    LOAD_GOAL);
        }
    }

    /** Checks that both servers give the same items, and returns Sapwood's. */
    List<String> compare(String query) throws IOException {
        try (MeasuredServer.Session ours = comparison.sapwood.connect();
                MeasuredServer.Session theirs = comparison.basex.connect()) {
            byte[] items = ours.query(query);
            comparison.answers.compareResults(query, items, "BaseX", theirs.query(query));
            return new String(items, UTF_8).lines().toList();
        }
    }

    private double reloadMillis(MeasuredServer database, int loads) throws IOException {
        List<Double> times = new ArrayList<>();
        for (int i = 0; i < loads; i++) {
            database.drop();
            database.process().awaitQuiet();
            times.add(Timer.millisOf(() -> database.load(input)));
        }
        return Timer.percentile(times, 0.5);
    }
}
