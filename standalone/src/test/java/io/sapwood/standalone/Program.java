package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** A process of its own, mostly a JVM, with its output in a file. */
final class Program {
    private final ProcessBuilder command;
    private final Path output;
    private Process process;

    Program(Path folder, List<String> arguments) {
        this(folder, List.of(), arguments);
    }

    /** @param launcher a command that becomes the one that follows it */
    Program(Path folder, List<String> launcher, List<String> arguments) {
        this(folder, java(arguments));
        command.command().addAll(0, launcher);
    }

    Program(Path folder, ProcessBuilder command) {
        output = folder.resolve("output.txt");
        this.command = command.redirectErrorStream(true).redirectOutput(output.toFile());
    }

    /** Most of what these JVMs run is their start, and little of that repays its compilation. */
    static ProcessBuilder java(List<String> arguments) {
        List<String> command =
                new ArrayList<>(List.of(tool("java"), "-XX:TieredStopAtLevel=1", "-XX:CompileThresholdScaling=5"));
        command.addAll(arguments);
        return new ProcessBuilder(command).redirectErrorStream(true);
    }

    static String tool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    /** Runs a command to its end, which must be a success. */
    static void run(String... command) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.onExit().join().exitValue()).as(output).isZero();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void start() {
        kill();
        try {
            Files.createDirectories(output.getParent());
            if (Files.exists(output)) {
                Files.move(output, output.resolveSibling("output-" + System.nanoTime() + ".txt"));
            }
            process = command.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Polls until the condition holds, for as long as the process lives. */
    void await(BooleanSupplier condition) {
        Server.await(this::output, () -> {
            assertThat(process.isAlive()).as(this::output).isTrue();
            return condition.getAsBoolean();
        });
    }

    boolean isAlive() {
        return process.isAlive();
    }

    int exitValue() {
        return process.onExit().join().exitValue();
    }

    /** As kill -9. */
    void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    /** As Ctrl-C. */
    void stop() {
        process.destroy();
        Server.await(this::output, () -> !process.isAlive());
    }

    /** STOP freezes the process, and CONT wakes it. */
    void signal(String name) {
        run("sh", "-c", "kill -" + name + " " + process.pid());
    }

    Path folder() {
        return output.getParent();
    }

    String output() {
        try {
            return new String(Files.readAllBytes(output), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
