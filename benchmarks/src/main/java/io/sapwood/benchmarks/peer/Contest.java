package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static io.sapwood.benchmarks.ResultTable.time;

import io.sapwood.benchmarks.ResultTable;
import java.io.IOException;
import java.io.PrintStream;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** The two running servers, the table of their loads and writes, and the checks of their answers. */
final class Contest {
    static final double NO_GOAL = Double.NaN;

    /** Measures one server. */
    interface Measurement {
        double of(MeasuredServer database) throws IOException;
    }

    /** Measures one server over a connection. */
    interface SessionMeasurement {
        double of(MeasuredServer database, MeasuredServer.Session session) throws IOException;
    }

    record Pair(double sapwood, double basex) {}

    final SapwoodDatabase sapwood;
    final BaseXDatabase basex;
    final Answers answers = new Answers();
    private final PrintStream out;
    private @Nullable ResultTable table;

    private Contest(SapwoodDatabase sapwood, BaseXDatabase basex, PrintStream out) {
        this.sapwood = sapwood;
        this.basex = basex;
        this.out = out;
    }

    /** Starts both servers, empty, for this corpus. */
    static Contest start(ServerProcess ours, ServerProcess theirs, BaseXOptions options, Corpus corpus)
            throws IOException {
        SapwoodDatabase sapwood = new SapwoodDatabase(ours, "data");
        BaseXDatabase basex =
                new BaseXDatabase(theirs, options.javaHome, options.heap, corpus, sapwood::loadedResources);
        sapwood.start();
        basex.start();
        return new Contest(sapwood, basex, System.out);
    }

    /** Measures one server and then the other, each while the other is idle. */
    Pair measure(Measurement measurement) throws IOException {
        awaitQuietBeside(sapwood);
        double ours = measurement.of(sapwood);
        awaitQuietBeside(basex);
        return new Pair(ours, measurement.of(basex));
    }

    Pair measureConnected(SessionMeasurement measurement) throws IOException {
        return measure(database -> {
            try (MeasuredServer.Session session = database.connect()) {
                return measurement.of(database, session);
            }
        });
    }

    /** Waits until the other server is idle. */
    void awaitQuietBeside(MeasuredServer database) {
        (database instanceof SapwoodDatabase ? basex : sapwood).process().awaitQuiet();
    }

    void awaitQuiet() {
        sapwood.process().awaitQuiet();
        basex.process().awaitQuiet();
    }

    void times(String work, Pair millis, double goal) {
        row(work, time(millis.sapwood), time(millis.basex), millis.basex / millis.sapwood, goal);
    }

    void rates(String work, Pair perSecond, double goal) {
        row(
                work,
                figure(perSecond.sapwood, "/s"),
                figure(perSecond.basex, "/s"),
                perSecond.sapwood / perSecond.basex,
                goal);
    }

    void sizes(String what, Pair megabytes) {
        row(
                what,
                figure(megabytes.sapwood, " MB"),
                figure(megabytes.basex, " MB"),
                megabytes.basex / megabytes.sapwood,
                NO_GOAL);
    }

    void peakMemory() throws IOException {
        sizes("peak resident memory", measure(database -> database.process().peakResidentMegabytes()));
    }

    /** A row of Sapwood against itself. It meets its goal only if the load that slows it was really applied. */
    void slowdown(String work, double factor, double atMost, boolean fullyLoaded) {
        table().row(work, figure(factor, " x"), "-", "-", "<= " + marked(atMost, fullyLoaded && factor <= atMost));
    }

    private void row(String work, String ours, String theirs, double ratio, double goal) {
        table().row(work, ours, theirs, figure(ratio, ""), verdict(ratio, goal));
    }

    /** Begins at its first row, as the table of reads may come before it. */
    private ResultTable table() {
        if (table == null) {
            table = new ResultTable(out, "work", "Sapwood", "BaseX 13.0", "ratio", "goal");
        }
        return table;
    }

    static String verdict(double ratio, double goal) {
        return Double.isNaN(goal) ? "" : marked(goal, ratio >= goal);
    }

    private static String marked(double goal, boolean met) {
        return BigDecimal.valueOf(goal).stripTrailingZeros().toPlainString() + (met ? " met" : " MISSED");
    }
}
