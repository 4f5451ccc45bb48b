package io.sapwood.benchmarks.joins;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class JoinBenchmarkTest {
    /** The benchmark fails if any join differs from the standard merge join, which is a nested loop. */
    @Test
    void theBaselinesAndTheBlockMergesAgree() {
        int status = new CommandLine(new JoinBenchmark())
                .execute("--nodes=4000", "--warm-up=0", "--settings={\"blockSize\":16}");
        assertThat(status).isZero();
    }
}
