package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Prometheus's own tool judges the alert rules. {@link KubernetesIT} checks that the services export the metrics. */
class AlertsIT {
    private static final Path CASES = Path.of("src", "test", "prometheus", "alerts-test.yaml");

    @BeforeAll
    static void requirePromtool() {
        Tools.require("AlertsIT", "promtool", "promtool");
    }

    @Test
    void theRulesAreValid() {
        Program.run("promtool", "check", "rules", AlertRules.FILE.toString());
    }

    @Test
    void eachAlertFiresOnAStateThatLastsAndNotOnOneThatPasses() throws IOException {
        assertThat(Files.readString(CASES)).contains(AlertRules.names());
        Program.run("promtool", "test", "rules", CASES.toString());
    }
}
