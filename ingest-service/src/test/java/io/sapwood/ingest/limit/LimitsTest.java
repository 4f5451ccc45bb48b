package io.sapwood.ingest.limit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LimitsTest {
    @ParameterizedTest
    @EnumSource
    void theManualGivesTheSettingAndItsDefault(Limit limit) throws IOException {
        assertThat(Files.readAllLines(Path.of("../docs/limits.md")))
                .filteredOn(row -> row.endsWith("| `" + limit.setting() + "` |"))
                .singleElement()
                .asString()
                .contains(String.format(Locale.ROOT, "| %,d ", Limits.DEFAULTS.get(limit)));
    }

    @Test
    void growthMayUseTheAllowanceAndTheRatio() {
        Limits limits = Limits.DEFAULTS.with(Limit.INFLATION_BYTES, 100).with(Limit.INFLATION_RATIO, 10);
        limits.checkGrowth(Limit.INFLATION_BYTES, Limit.INFLATION_RATIO, 5, 150);
        assertThatThrownBy(() -> limits.checkGrowth(Limit.INFLATION_BYTES, Limit.INFLATION_RATIO, 5, 151))
                .hasMessageContainingAll(Limit.INFLATION_BYTES.setting(), Limit.INFLATION_RATIO.setting());
    }
}
