package io.sapwood.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.standalone.Serve;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** What the archive holds, and what its launcher does. */
class ArchiveIT {
    private static Installation installation;

    @BeforeAll
    static void install(@TempDir Path folder) throws IOException {
        installation = Installation.unpack(folder);
    }

    @Test
    void itHoldsTheLicenceTheManualAndTheCompletion() throws IOException {
        assertThat(List.of("LICENSE", "README.md", "docs/cli.md", "proto/sapwood/v1/sapwood.proto"))
                .allSatisfy(
                        file -> assertThat(installation.home().resolve(file)).isNotEmptyFile());
        assertThat(installation.home().resolve("completion.sh")).hasContent(installation.run("completion"));
    }

    @Test
    @Timeout(value = 5, unit = TimeUnit.MINUTES)
    void theFirstServerLeavesAnArchiveOfClassesForTheNext(@TempDir Path folder) throws Exception {
        Path data = folder.resolve("data");
        // Java 17 archives no class from a path with a space.
        Installation plain = Installation.unpack(folder, "home");
        Path classes = plain.home().resolve("lib/server/classes-" + System.getProperty("java.version") + ".jsa");
        try (Server first = new Server(plain.withJavaOptions(""), data)) {
            while (!Files.exists(classes)) {
                Thread.sleep(200);
            }
            assertThat(first.get("").get("collections")).isEmpty();
        }
        assertThat(classes).isNotEmptyFile();

        Path log = folder.resolve("loaded.txt");
        try (Server next = new Server(plain.withJavaOptions("-Xlog:class+load:file=" + log), data)) {
            next.send("PUT", "/c/documents/a.xml", "<a/>");
            next.send("POST", "/c/query", "{\"query\": \"count(//a)\"}");
            assertThat(Files.readString(log)).contains("net.sf.saxon.Configuration source: shared objects file");
        }
    }

    @Test
    void theClientsJarHoldsNothingOutsideItsOwnPackage() throws IOException {
        String release = System.getProperty("release");
        Path jar = installation
                .home()
                .resolve("maven/io/sapwood/sapwood-client/%s/sapwood-client-%1$s.jar".formatted(release));
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            assertThat(zip.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
                    .contains("io/sapwood/client/SapwoodClient.class")
                    .allMatch(name -> name.startsWith("io/sapwood/client/"));
        }
    }

    @Test
    void onlyTheShellLoadsItsLineEditor(@TempDir Path folder) throws IOException {
        Path log = folder.resolve("loaded.txt");
        // The help makes every command, the shell among them.
        Installation.output(new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xlog:class+load:file=" + log,
                "-jar",
                installation.home().resolve("lib/sapwood-cli.jar").toString(),
                "--help"));

        assertThat(Files.readString(log)).contains("ShellCommand").doesNotContain("org.jline");
    }

    @Test
    void theVersionIsTheBuilds() throws IOException {
        assertThat(installation.run("--version")).isEqualTo("Sapwood " + System.getProperty("release") + "\n");
    }

    @Test
    void theHelpOfServeDescribesEveryOption() throws IOException {
        CommandSpec serve = new CommandLine(new Serve()).getCommandSpec();

        assertThat(installation.run("serve", "--help"))
                .startsWith("Usage: sapwood serve")
                .contains(serve.optionsMap().keySet());
        assertThat(serve.options())
                .allSatisfy(option -> assertThat(option.description()).isNotEmpty());
    }

    @Test
    void everyNativeLibraryIsThereForLinuxAndMacOsOnBothProcessors() throws IOException {
        List<String> libraries = new ArrayList<>();
        try (Stream<Path> files = Files.walk(installation.home().resolve("lib"))) {
            for (Path jar :
                    files.filter(file -> file.toString().endsWith(".jar")).toList()) {
                try (ZipFile zip = new ZipFile(jar.toFile())) {
                    zip.stream()
                            .map(ZipEntry::getName)
                            .filter(name -> name.matches(".*\\.(so|so_\\w+|dylib|jnilib)"))
                            .forEach(libraries::add);
                }
            }
        }

        List<String> ofDuckDb = Stream.of("linux_amd64", "linux_arm64", "osx_universal", "windows_amd64")
                .map(platform -> "libduckdb_java.so_" + platform)
                .toList();
        assertThat(libraries).containsAll(ofDuckDb);
        libraries.removeAll(ofDuckDb);

        List<String> known = List.of("rocksdb", "zstd", "lz4", "snappy", "brotli", "jline");
        assertThat(libraries).allMatch(path -> known.stream().anyMatch(path::contains), "is one of " + known);
        for (String library : known) {
            for (String platform : List.of(
                    "linux(64|.x86_64|.amd64)",
                    "linux.(aarch64|arm64)",
                    "(osx|darwin|mac).x86_64",
                    "(osx|darwin|mac).(aarch64|arm64)")) {
                assertThat(libraries)
                        .as("%s for %s", library, platform)
                        .anyMatch(path -> path.contains(library) && path.matches("(?i).*" + platform + "[./].*"));
            }
        }
    }
}
