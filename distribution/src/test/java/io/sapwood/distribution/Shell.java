package io.sapwood.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Types examples into bash as a reader would, in a folder that has an installation's {@code sapwood} and
 * {@code examples}. Variables last from one example to the next. Closing ends whatever still runs.
 */
final class Shell implements AutoCloseable {
    /** Only keeps a broken example from hanging. */
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** Whatever address an example gives to curl, the request goes to the test's server. */
    private static final String PRELUDE = """
            [[ ! -f .variables ]] || source .variables
            trap 'export -p > .variables' EXIT
            curl() { command curl --disable --noproxy '*' --connect-to ::%s %s "$@"; }
            set -ae -o pipefail
            """;

    private final Installation installation;
    private final Server server;
    private final Path folder;
    private final List<Process> started = new ArrayList<>();

    /** The output of the latest example that keeps running, and how many of its bytes earlier examples have seen. */
    private Path stream;

    private int seenBytes;

    Shell(Installation installation, Server server, Path folder) throws IOException {
        this.installation = installation;
        this.server = server;
        this.folder = folder;
        this.stream = Files.createTempFile(folder, "output", "");
        for (String name : List.of("sapwood", "examples")) {
            Files.createSymbolicLink(folder.resolve(name), installation.home().resolve(name));
        }
    }

    /** Fails unless the example does what its page shows. */
    void check(Example example) throws IOException, InterruptedException {
        switch (example.kind()) {
            case COMMAND -> run(example);
            case KEEPS_RUNNING -> {
                stream = Files.createTempFile(folder, "output", "");
                seenBytes = 0;
                start(example, stream);
                awaitOutput(example);
            }
            case MORE_OUTPUT -> awaitOutput(example);
        }
    }

    private void run(Example example) throws IOException, InterruptedException {
        Path file = Files.createTempFile(folder, "output", "");
        Process process = start(example, file);
        boolean ended = process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        String output = Files.readString(file);
        String report = report(example, output);
        assertThat(ended).withFailMessage("It did not end. %s", report).isTrue();
        assertThat(example.shows(output)).withFailMessage("%s", report).isTrue();
        assertThat(process.exitValue() == 0 || example.showsAnError())
                .withFailMessage("It exited with %d. %s", process.exitValue(), report)
                .isTrue();
    }

    private void awaitOutput(Example example) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            byte[] all = Files.readAllBytes(stream);
            String output = new String(Arrays.copyOfRange(all, seenBytes, all.length), UTF_8);
            if (example.showsPartOf(output)) {
                seenBytes = all.length;
                return;
            }
            assertThat(System.nanoTime() - deadline)
                    .withFailMessage("%s", report(example, output))
                    .isNegative();
            Thread.sleep(20);
        }
    }

    private Process start(Example example, Path output) throws IOException {
        // Where the page shows no reply, only curl's status can tell of a refusal.
        String strictness = example.shown() == null || example.shown().isBlank() ? "--fail" : "";
        String prelude = PRELUDE.formatted(URI.create(server.url()).getAuthority(), strictness);
        // In a file, as Java would encode an argument by the locale.
        Path script = Files.writeString(Files.createTempFile(folder, "script", ""), prelude + example.script());
        ProcessBuilder bash = installation
                .command()
                .command("bash", script.toString())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        Map<String, String> environment = bash.environment();
        environment.put("SAPWOOD_URL", server.url());
        String jdk = Path.of(System.getProperty("java.home"), "bin").toString();
        environment.put("PATH", String.join(File.pathSeparator, folder.toString(), jdk, System.getenv("PATH")));
        Process process = bash.start();
        started.add(process);
        process.getOutputStream().close();
        return process;
    }

    private static String report(Example example, String output) {
        return "%s\n%s\n--- printed:\n%s\n--- the page shows:\n%s"
                .formatted(example.place(), example.script(), output, example.shown());
    }

    @Override
    public void close() {
        for (Process process : started) {
            if (process.isAlive()) {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly().onExit().join();
            }
        }
    }
}
