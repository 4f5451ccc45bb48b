package io.sapwood.benchmarks;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Times tasks once they are warm.
 *
 * @param warmUp the length of the spells in which a task runs untimed, until it has stopped getting quicker
 * @param repeats how often it is timed at least; a quick task goes on for half as long as it warmed up
 */
public record Timer(Duration warmUp, int repeats) {
    /** A task is still warming up if a spell takes less than this share of the best time so far. */
    private static final double STILL_WARMING = 0.95;

    /** One spell without a gain proves little, as the JIT compiler may be busy with other code. */
    private static final int STEADY_SPELLS = 3;

    private static final Duration MAX_WARM_UP = Duration.ofSeconds(20);

    /** The work to be timed. */
    public interface Task {
        void run() throws IOException;
    }

    public static double millisOf(Task task) throws IOException {
        long start = System.nanoTime();
        task.run();
        return (System.nanoTime() - start) / 1e6;
    }

    /** The value below which this fraction of the samples lies. */
    public static double percentile(List<Double> samples, double fraction) {
        List<Double> sorted = samples.stream().sorted().toList();
        double position = fraction * (sorted.size() - 1);
        double below = sorted.get((int) position);
        return below + (position % 1) * (sorted.get((int) Math.ceil(position)) - below);
    }

    public static double geometricMean(List<Double> values) {
        return Math.exp(values.stream().mapToDouble(Math::log).average().orElse(Double.NaN));
    }

    public double medianMillis(Task task) throws IOException {
        return medianMillis(List.of(task)).get(0);
    }

    /** The tasks take turns, so that what the JIT or the machine does meanwhile falls on all alike. */
    public List<Double> medianMillis(List<Task> tasks) throws IOException {
        long deadline = System.nanoTime() + MAX_WARM_UP.toNanos();
        double best = Double.POSITIVE_INFINITY;
        int steady = 0;
        do {
            double latest = geometricMean(medians(tasks, 1, warmUp));
            steady = latest < STILL_WARMING * best ? 0 : steady + 1;
            best = Math.min(best, latest);
        } while (steady < STEADY_SPELLS && System.nanoTime() < deadline);
        return medians(tasks, Math.max(repeats, 1), warmUp.dividedBy(2));
    }

    private static List<Double> medians(List<Task> tasks, int rounds, Duration duration) throws IOException {
        List<List<Double>> samples =
                tasks.stream().<List<Double>>map(unused -> new ArrayList<>()).toList();
        long start = System.nanoTime();
        for (int round = 0; round < rounds || System.nanoTime() - start < duration.toNanos(); round++) {
            for (int i = 0; i < tasks.size(); i++) {
                samples.get(i).add(millisOf(tasks.get(i)));
            }
        }
        return samples.stream().map(times -> percentile(times, 0.5)).toList();
    }
}
