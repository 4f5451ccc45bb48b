package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static io.sapwood.benchmarks.ResultTable.time;
import static java.util.Objects.requireNonNull;

import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Failure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The table of queries and searches, with the checks that the answers agree. Each is timed before its answer is fetched
 * for the check, so that its first run is the first.
 */
final class ReadRows {
    /** The least ratios that are aimed at. */
    record Goals(double eachQuery, double queries, double searches) {
        static final Goals XMARK = new Goals(0.8, 3, 10);
        static final Goals WORDS = new Goals(Contest.NO_GOAL, 3, Contest.NO_GOAL);
        static final Goals NONE = new Goals(Contest.NO_GOAL, Contest.NO_GOAL, Contest.NO_GOAL);
    }

    /** Saxon joins by nested loops. A query that takes it this long is not repeated. */
    private static final double SAXON_ONCE_MILLIS = 2_000;

    private interface Read<T> {
        T on(MeasuredServer.Session session) throws IOException;
    }

    private record Outcome<T>(ReadTime time, T answer) {}

    private record Hits(long total, List<String> first) {}

    private final Contest comparison;
    private final Goals goals;
    private final @Nullable SaxonTree saxon;
    private final ResultTable table;

    /** Prints the headings. */
    ReadRows(Contest comparison, Goals goals, @Nullable SaxonTree saxon) {
        this.comparison = comparison;
        this.goals = goals;
        this.saxon = saxon;
        this.table = new ResultTable(
                System.out,
                cells(
                        List.of(
                                "work",
                                "Sapwood",
                                "BaseX 13.0",
                                "ratio",
                                "Sapwood, first",
                                "BaseX, first",
                                "ratio, first"),
                        "Saxon tree",
                        "goal"));
    }

    void queries(Map<String, String> queries) throws IOException {
        queries(queries, queries);
    }

    /** For queries that BaseX has to be asked in other words, under the same names. */
    void queries(Map<String, String> queries, Map<String, String> forBaseX) throws IOException {
        List<ReadTime> ourTimes = new ArrayList<>();
        List<ReadTime> theirTimes = new ArrayList<>();
        List<Double> saxonTimes = new ArrayList<>();
        for (Map.Entry<String, String> entry : queries.entrySet()) {
            String work = "query " + entry.getKey();
            String query = entry.getValue();
            Outcome<byte[]> ours = measure(work, comparison.sapwood, query);
            Outcome<byte[]> theirs = measure(work, comparison.basex, requireNonNull(forBaseX.get(entry.getKey())));
            comparison.answers.compareResults(work, ours.answer, "BaseX", theirs.answer);
            double saxonMillis = saxon == null ? Double.NaN : saxonMillis(saxon, work, query, ours.answer);
            row(work, ours.time, theirs.time, saxonMillis, goals.eachQuery);
            ourTimes.add(ours.time);
            theirTimes.add(theirs.time);
            saxonTimes.add(saxonMillis);
        }
        row(
                "**queries, geometric mean**",
                ReadTime.geometricMean(ourTimes),
                ReadTime.geometricMean(theirTimes),
                Timer.geometricMean(saxonTimes),
                goals.queries);
    }

    void searches(List<List<String>> searches) throws IOException {
        List<ReadTime> ourTimes = new ArrayList<>();
        List<ReadTime> theirTimes = new ArrayList<>();
        for (List<String> words : searches) {
            String work = "search " + String.join(" ", words);
            Read<Long> timed = session -> session.search(words);
            Read<Hits> checked = session -> new Hits(session.search(words), session.firstHits(words));
            Outcome<Hits> ours = measure(work, comparison.sapwood, timed, checked);
            Outcome<Hits> theirs = measure(work, comparison.basex, timed, checked);
            comparison.answers.compare(
                    "the total of " + work,
                    Long.toString(ours.answer.total),
                    "BaseX",
                    Long.toString(theirs.answer.total));
            comparison.answers.compareHits("the hits of " + work, ours.answer.first, "BaseX", theirs.answer.first);
            row(
                    work + " (" + Text.count(ours.answer.total, "hit") + ")",
                    ours.time,
                    theirs.time,
                    Double.NaN,
                    Contest.NO_GOAL);
            ourTimes.add(ours.time);
            theirTimes.add(theirs.time);
        }
        row(
                "**searches, geometric mean**",
                ReadTime.geometricMean(ourTimes),
                ReadTime.geometricMean(theirTimes),
                Double.NaN,
                goals.searches);
    }

    private Outcome<byte[]> measure(String work, MeasuredServer database, String query) throws IOException {
        return measure(work, database, session -> session.query(query), session -> session.answer(query));
    }

    private <T> Outcome<T> measure(String work, MeasuredServer database, Read<?> timed, Read<T> checked)
            throws IOException {
        comparison.awaitQuietBeside(database);
        try (MeasuredServer.Session session = database.connect()) {
            // Sapwood's client connects at its first call, which is no part of a read.
            session.query("1");
            return new Outcome<>(ReadTime.of(() -> Timer.millisOf(() -> timed.on(session))), checked.on(session));
        } catch (IOException | Failure e) {
            throw new IOException(database.process().name() + " failed on " + work + ": " + e.getMessage(), e);
        }
    }

    private double saxonMillis(SaxonTree tree, String work, String query, byte[] ours) throws IOException {
        comparison.awaitQuiet();
        List<byte[]> answer = new ArrayList<>();
        double first = Timer.millisOf(() -> answer.add(tree.query(query)));
        comparison.answers.compareResults(work, ours, "Saxon", answer.get(0));
        return first < SAXON_ONCE_MILLIS ? ReadTime.repeated(() -> Timer.millisOf(() -> tree.query(query))) : first;
    }

    private void row(String work, ReadTime ours, ReadTime theirs, double saxonMillis, double goal) {
        double ratio = theirs.repeatedMillis() / ours.repeatedMillis();
        table.row(cells(
                List.of(
                        work,
                        time(ours.repeatedMillis()),
                        time(theirs.repeatedMillis()),
                        figure(ratio, ""),
                        time(ours.firstMillis()),
                        time(theirs.firstMillis()),
                        figure(theirs.firstMillis() / ours.firstMillis(), "")),
                time(saxonMillis),
                Contest.verdict(ratio, goal)));
    }

    /** Leaves out the columns that would be empty. */
    private String[] cells(List<String> times, String saxonTime, String goal) {
        List<String> cells = new ArrayList<>(times);
        if (saxon != null) {
            cells.add(saxonTime);
        }
        if (!goals.equals(Goals.NONE)) {
            cells.add(goal);
        }
        return cells.toArray(String[]::new);
    }
}
