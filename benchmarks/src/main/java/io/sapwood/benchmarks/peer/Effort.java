package io.sapwood.benchmarks.peer;

import io.sapwood.benchmarks.Timer;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The options that say how long to measure. Reads beside BaseX take no notice of them: see {@link ReadTime}. */
final class Effort {
    private static final int WRITE_WARM_UP_FACTOR = 10;

    @Option(
            names = "--repeats",
            paramLabel = "N",
            description = "The fewest timed runs behind a median that follows a warm-up. Default: ${DEFAULT-VALUE}.")
    int repeats = 9;

    @Option(
            names = "--warm-up",
            paramLabel = "SECONDS",
            description =
                    "The spell in which a read of the mirror or under updates warms up; writes and rates take ten times as long."
                            + " Default: ${DEFAULT-VALUE}.")
    double warmUpSeconds = 1;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Decides the targets and the words. Default: ${DEFAULT-VALUE}.")
    long seed = 1;

    Timer reads() {
        return new Timer(Duration.ofMillis((long) (warmUpSeconds * 1_000)), repeats);
    }

    /** A write is slow and passes through much code, so it takes longer to be called often enough for the JIT. */
    Timer writes() {
        return new Timer(reads().warmUp().multipliedBy(WRITE_WARM_UP_FACTOR), repeats);
    }
}
