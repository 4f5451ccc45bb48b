package io.sapwood.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TourTest {
    @Test
    void itVisitsEveryClientCommand() {
        assertThat(Tour.COMMANDS)
                .map(command -> command.split(" ", -1)[0])
                .containsAll(HelpTest.clientCommands().toList());
    }

    @Test
    void everyCommandRunsToItsEnd(@TempDir Path folder) throws Exception {
        assertThat(Tour.run(folder)).isEqualTo(Sapwood.DONE);
    }
}
