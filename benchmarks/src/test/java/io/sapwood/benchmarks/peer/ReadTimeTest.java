package io.sapwood.benchmarks.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReadTimeTest {
    @Test
    void theFirstRunStandsApartAndTheLaterHalfOfASecondCounts() throws IOException {
        Iterator<Double> runs =
                List.of(900.0, 400.0, 300.0, 200.0, 20.0, 30.0, 70.0).iterator();

        assertThat(ReadTime.of(runs::next)).isEqualTo(new ReadTime(900, 30));
        assertThat(runs).isExhausted();
    }

    @Test
    void aSlowReadIsRepeatedOnce() throws IOException {
        Iterator<Double> runs = List.of(5_000.0, 3_000.0).iterator();

        assertThat(ReadTime.of(runs::next)).isEqualTo(new ReadTime(5_000, 3_000));
    }
}
