package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a cluster survives. The logs of its processes stay under {@code target}. */
@Tag("alone")
class FaultsIT {
    /** {@code -Dfaults=200 -Dseed=2} make it the long run, or another. */
    @Test
    void noAcknowledgedWriteIsLostDoubledOrTornAndNoReadIsPartial() throws Exception {
        Path folder = Files.createTempDirectory(Path.of("target"), "faults");
        String[] arguments = {folder.toString(), System.getProperty("faults", "0"), System.getProperty("seed", "1")};
        List<String> command = new ArrayList<>(List.of(
                "-Dpatience=" + Long.getLong("patience", 180),
                "-cp",
                System.getProperty("java.class.path"),
                FaultRun.class.getName()));
        command.addAll(List.of(arguments));
        Optional<Program> isolated = Network.inNamespace(folder, command);
        if (isolated.isEmpty()) {
            System.out.println("No network is cut, as that needs ip, unshare, nsenter and user namespaces.");
            FaultRun.run(folder, Integer.parseInt(arguments[1]), Long.parseLong(arguments[2]));
            return;
        }
        Program run = isolated.get();
        Runtime.getRuntime().addShutdownHook(new Thread(run::stop));
        run.start();
        assertThat(run.exitValue()).as(run::output).isZero();
        run.output()
                .lines()
                .filter(line -> line.contains("times)") || line.contains("faults with seed"))
                .forEach(System.out::println);
    }
}
