package io.sapwood.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The archive, unpacked under a name with a space, and started through a symbolic link from another folder. */
record Installation(Path home, Path link, String javaOptions) {
    private static final String QUICK = "-XX:TieredStopAtLevel=1 -XX:CompileThresholdScaling=5";

    /** It makes no archive of classes, which would go on in the background.  */
    static Installation unpack(Path folder) throws IOException {
        return unpack(folder, "sapwood home");
    }

    static Installation unpack(Path folder, String name) throws IOException {
        Path home = Files.createDirectory(folder.resolve(name));
        output(new ProcessBuilder(
                "tar", "-xzf", System.getProperty("archive"), "--strip-components", "1", "-C", home.toString()));
        Path link = Files.createDirectory(folder.resolve("bin")).resolve("sapwood");
        return new Installation(
                home, Files.createSymbolicLink(link, Path.of("..", name, "sapwood")), QUICK + " -Xshare:off");
    }

    Installation withJavaOptions(String options) {
        return new Installation(home, link, QUICK + " " + options);
    }

    ProcessBuilder command(String... arguments) {
        List<String> command = new ArrayList<>(List.of(link.toString()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(link.getParent().toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("SAPWOOD_"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("SAPWOOD_JAVA_OPTS", javaOptions);
        return builder;
    }

    /** The output of a command, which must succeed. */
    String run(String... arguments) throws IOException {
        return output(command(arguments));
    }

    /** The output of a process, which must succeed. */
    static String output(ProcessBuilder command) throws IOException {
        Process process = command.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
        return output;
    }
}
