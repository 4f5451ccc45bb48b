package io.sapwood.benchmarks.peer;

import io.sapwood.benchmarks.Timer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * What a read costs a user, who does not wait for the JIT compiler to finish.
 *
 * @param firstMillis its very first run
 * @param repeatedMillis the median of the later half of the runs in the second after that, of which there is at least one
 */
record ReadTime(double firstMillis, double repeatedMillis) {
    private static final double REPEAT_MILLIS = 1_000;

    /** Runs a read once, and tells how long that took. */
    interface Run {
        double millis() throws IOException;
    }

    static ReadTime of(Run run) throws IOException {
        return new ReadTime(run.millis(), repeated(run));
    }

    static double repeated(Run run) throws IOException {
        List<Double> times = new ArrayList<>();
        double spent = 0;
        while (spent < REPEAT_MILLIS) {
            double millis = run.millis();
            times.add(millis);
            spent += millis;
        }
        return Timer.percentile(times.subList(times.size() / 2, times.size()), 0.5);
    }

    static ReadTime geometricMean(List<ReadTime> times) {
        return new ReadTime(
                Timer.geometricMean(times.stream().map(ReadTime::firstMillis).toList()),
                Timer.geometricMean(times.stream().map(ReadTime::repeatedMillis).toList()));
    }
}
