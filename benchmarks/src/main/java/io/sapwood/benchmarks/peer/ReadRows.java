package io.sapwood.benchmarks.peer;

import io.sapwood.benchmarks.Timer;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of queries and searches, with the checks that the answers agree. */
final class ReadRows {
    private static final double EACH_QUERY_GOAL = 0.8;
    private static final double QUERIES_GOAL = 3;
    private static final double SEARCH_GOAL = 10;

    /** Saxon joins by nested loops. A query that takes this long has warmed itself, and is run only once. */
    private static final double SELF_WARMING_MILLIS = 2_000;

    private final Comparison comparison;
    private final Timer timer;

    ReadRows(Comparison comparison, Timer timer) {
        this.comparison = comparison;
        this.timer = timer;
    }

    void queries(Map<String, String> queries, @Nullable SaxonTree saxon) throws IOException {
        // What the queries share is warmed by all of them, so that the first is not timed colder than the last.
        comparison.measureConnected((database, session) -> timerForAll().medianMillis(() -> {
            for (String query : queries.values()) {
                session.query(query);
            }
        }));
        List<Comparison.Pair> times = new ArrayList<>();
        List<Double> saxonTimes = new ArrayList<>();
        for (Map.Entry<String, String> entry : queries.entrySet()) {
            String work = "query " + entry.getKey();
            String query = entry.getValue();
            List<byte[]> results = new ArrayList<>();
            Comparison.Pair millis = comparison.measureConnected((database, session) -> {
                results.add(session.answer(query));
                return timer.medianMillis(() -> session.query(query));
            });
            comparison.answers.compareResults(work, results.get(0), "BaseX", results.get(1));
            double saxonMillis = Double.NaN;
            if (saxon != null) {
                comparison.awaitQuiet();
                saxonMillis = Timer.millisOf(() -> results.add(saxon.query(query)));
                comparison.answers.compareResults(work, results.get(0), "Saxon", results.get(2));
                if (saxonMillis < SELF_WARMING_MILLIS) {
                    saxonMillis = timer.medianMillis(() -> saxon.query(query));
                }
            }
            comparison.times(work, millis, saxonMillis, EACH_QUERY_GOAL);
            times.add(millis);
            saxonTimes.add(saxonMillis);
        }
        comparison.times(
                "**queries, geometric mean**", geometricMean(times), Timer.geometricMean(saxonTimes), QUERIES_GOAL);
    }

    void searches(List<List<String>> searches) throws IOException {
        comparison.measureConnected((database, session) -> timerForAll().medianMillis(() -> {
            for (List<String> words : searches) {
                session.search(words);
            }
        }));
        List<Comparison.Pair> times = new ArrayList<>();
        for (List<String> words : searches) {
            String work = "search " + String.join(" ", words);
            List<Long> totals = new ArrayList<>();
            List<List<String>> hits = new ArrayList<>();
            Comparison.Pair millis = comparison.measureConnected((database, session) -> {
                totals.add(session.search(words));
                hits.add(session.firstHits(words));
                return timer.medianMillis(() -> session.search(words));
            });
            comparison.answers.compare(
                    "the total of " + work,
                    totals.get(0).toString(),
                    "BaseX",
                    totals.get(1).toString());
            comparison.answers.compareHits("the hits of " + work, hits.get(0), "BaseX", hits.get(1));
            comparison.times(work + " (" + Text.count(totals.get(0), "hit") + ")", millis, Comparison.NO_GOAL);
            times.add(millis);
        }
        comparison.times("**searches, geometric mean**", geometricMean(times), SEARCH_GOAL);
    }

    private Timer timerForAll() {
        return new Timer(timer.warmUp().multipliedBy(3), 1);
    }

    private static Comparison.Pair geometricMean(List<Comparison.Pair> pairs) {
        return new Comparison.Pair(
                Timer.geometricMean(pairs.stream().map(Comparison.Pair::sapwood).toList()),
                Timer.geometricMean(pairs.stream().map(Comparison.Pair::basex).toList()));
    }
}
