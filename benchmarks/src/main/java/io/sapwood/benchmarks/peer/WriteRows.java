package io.sapwood.benchmarks.peer;

import io.sapwood.benchmarks.Timer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** The rows that change the document. */
final class WriteRows {
    private static final int WRITERS = 16;
    private static final int STREAM_PER_SECOND = 200;
    private static final double FIND_GOAL = 1;
    private static final double WRITERS_GOAL = 10;
    private static final double TOPIC_GOAL = 25;
    private static final double SLOWDOWN_GOAL = 1.5;

    private final Contest comparison;
    private final Effort effort;
    private final Inserts sapwoodInserts;
    private final Inserts basexInserts;

    WriteRows(Contest comparison, Effort effort, KeyedPaths targets) {
        this.comparison = comparison;
        this.effort = effort;
        this.sapwoodInserts = new Inserts(targets);
        this.basexInserts = new Inserts(targets);
    }

    void singleInserts() throws IOException {
        comparison.times(
                "one insert at an indexed target",
                comparison.measureConnected((database, session) ->
                        effort.writes().medianMillis(() -> inserts(database).insert(session))),
                Contest.NO_GOAL);
        comparison.times(
                "**one insert, then finding its word**",
                comparison.measureConnected((database, session) -> {
                    AtomicLong missed = new AtomicLong();
                    double millis = effort.writes().medianMillis(() -> {
                        if (session.search(List.of(inserts(database).insert(session))) != 1) {
                            missed.incrementAndGet();
                        }
                    });
                    comparison.answers.expect(
                            "new words that " + database.process().name() + " missed", 0, missed.get());
                    return millis;
                }),
                FIND_GOAL);
    }

    /** Sapwood's queries beside a steady stream of inserts, against the same queries just before and after. */
    void queriesUnderUpdates(Collection<String> queries) throws IOException {
        // A stream this slow would take minutes to get the code of writes compiled.
        Writers.perSecond(
                comparison.sapwood,
                sapwoodInserts,
                WRITERS,
                effort.writes().warmUp().multipliedBy(2));
        comparison.awaitQuiet();
        double before = queryMillis(queries);
        double busy;
        double rate;
        try (Writers writers = new Writers(comparison.sapwood, sapwoodInserts, WRITERS, STREAM_PER_SECOND)) {
            writers.runFor(effort.writes().warmUp());
            writers.beginWindow();
            busy = queryMillis(queries);
            rate = writers.perSecond();
        }
        comparison.awaitQuiet();
        double idle = Timer.geometricMean(List.of(before, queryMillis(queries)));
        comparison.times("queries when idle, geometric mean", new Contest.Pair(idle, Double.NaN), Contest.NO_GOAL);
        comparison.times(
                "queries under " + Math.round(rate) + " updates a second (of " + STREAM_PER_SECOND + ")",
                new Contest.Pair(busy, Double.NaN),
                Contest.NO_GOAL);
        comparison.slowdown(
                "**query time under updates, against idle**",
                busy / idle,
                SLOWDOWN_GOAL,
                rate >= 0.95 * STREAM_PER_SECOND);
    }

    void rates(int topicUpdates) throws IOException {
        Contest.Pair one = comparison.measure(database -> perSecond(database, 1));
        comparison.rates("updates a second, 1 writer", one, Contest.NO_GOAL);
        Contest.Pair many = comparison.measure(database -> perSecond(database, WRITERS));
        comparison.rates("**updates a second, " + WRITERS + " writers**", many, WRITERS_GOAL);

        comparison.awaitQuiet();
        try (UpdateTopic topic = new UpdateTopic(comparison.sapwood);
                MeasuredServer.Session session = comparison.sapwood.connect()) {
            topic.stream(sapwoodInserts, topicUpdates / 4);
            double millis = Timer.millisOf(() -> {
                topic.stream(sapwoodInserts, topicUpdates);
                // The reply to one more insert, and a query behind it, show that all before it can be read.
                sapwoodInserts.insert(session);
                session.query("exists(/*)");
            });
            comparison.rates(
                    "**updates a second from the topic** (BaseX's best)",
                    new Contest.Pair(topicUpdates * 1_000 / millis, Math.max(one.basex(), many.basex())),
                    TOPIC_GOAL);
        }
    }

    void verify() throws IOException {
        sapwoodInserts.verify(comparison.sapwood, comparison.answers);
        basexInserts.verify(comparison.basex, comparison.answers);
    }

    private double perSecond(MeasuredServer database, int count) throws IOException {
        return Writers.perSecond(
                database, inserts(database), count, effort.writes().warmUp());
    }

    private double queryMillis(Collection<String> queries) throws IOException {
        List<Double> times = new ArrayList<>();
        try (MeasuredServer.Session session = comparison.sapwood.connect()) {
            for (String query : queries) {
                times.add(effort.reads().medianMillis(() -> session.query(query)));
            }
        }
        return Timer.geometricMean(times);
    }

    private Inserts inserts(MeasuredServer database) {
        return database instanceof SapwoodDatabase ? sapwoodInserts : basexInserts;
    }
}
