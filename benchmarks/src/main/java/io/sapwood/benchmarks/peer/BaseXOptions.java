package io.sapwood.benchmarks.peer;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;

/** The options that say how BaseX is run. */
final class BaseXOptions {
    private static final int OLDEST_JAVA = 21;

    @Option(
            names = "--basex-java",
            paramLabel = "HOME",
            defaultValue = "${env:BASEX_JAVA_HOME:-${sys:java.home}}",
            description = "A JDK of version 21 or later. Default: BASEX_JAVA_HOME, or this one.")
    Path javaHome = Path.of("");

    @Option(names = "--basex-heap", paramLabel = "SIZE", description = "Default: ${DEFAULT-VALUE}.")
    String heap = "4g";

    /** Says how both servers will run, and throws if BaseX cannot. */
    String describeServers() throws IOException {
        Path release = javaHome.resolve("release");
        Matcher version = Pattern.compile("JAVA_VERSION=\"(\\d+)")
                .matcher(Files.exists(release) ? Files.readString(release) : "");
        if (!version.find() || Integer.parseInt(version.group(1)) < OLDEST_JAVA) {
            throw new IOException("BaseX 13.0 needs Java " + OLDEST_JAVA + " or later, which " + javaHome
                    + " is not. Name such a JDK with --basex-java or BASEX_JAVA_HOME.");
        }
        return Runtime.getRuntime().availableProcessors() + " cores, " + System.getProperty("os.name") + " "
                + System.getProperty("os.arch") + ". Sapwood: Java "
                + Runtime.version().feature() + ", "
                + System.getenv().getOrDefault("SAPWOOD_JAVA_OPTS", "its defaults") + ". BaseX: Java "
                + version.group(1) + ", " + heap + " of heap, writes not synced.";
    }
}
