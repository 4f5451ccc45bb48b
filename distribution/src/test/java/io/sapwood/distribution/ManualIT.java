package io.sapwood.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the {@link Examples} of the manual that is in the archive, on the archive's server and data. */
class ManualIT {
    private static final String TUTORIAL = "tutorial.md";

    private static Installation installation;
    private static Server server;

    @BeforeAll
    static void serve(@TempDir Path folder) throws IOException {
        // Without a space in the path, the many commands start sooner.
        installation = Installation.unpack(folder, "home");
        server = new Server(installation, folder.resolve("data"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void dropAllCollections() {
        for (JsonNode collection : server.get("").get("collections")) {
            server.send("DELETE", "/" + collection.get("name").asText(), "");
        }
    }

    @Test
    void theTutorialWorksAsItSays(@TempDir Path folder) throws Exception {
        List<Example> examples = Examples.on(Page.read(installation.home().resolve("docs/" + TUTORIAL)));

        assertThat(String.join("\n", examples.stream().map(Example::script).toList()))
                .containsSubsequence(Stream.of("load", "query", "search", "update", "load", "diff", "watch")
                        .map(command -> "./sapwood " + command)
                        .toList());
        check(examples, folder);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource
    void everyOtherExampleGivesWhatItsPageShows(Page page, @TempDir Path folder) throws Exception {
        check(Examples.on(page), folder);
    }

    static Stream<Page> everyOtherExampleGivesWhatItsPageShows() throws IOException {
        return Page.allIn(installation.home()).stream()
                .filter(page -> !page.toString().equals(TUTORIAL))
                .filter(page -> !Examples.on(page).isEmpty());
    }

    private static void check(List<Example> examples, Path folder) throws Exception {
        try (Shell shell = new Shell(installation, server, folder)) {
            for (Example example : examples) {
                assumeTrue(!example.script().contains("curl ") || hasCurl(), "There is no curl for " + example.place());
                shell.check(example);
            }
        }
    }

    private static boolean hasCurl() {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, "curl")));
    }
}
