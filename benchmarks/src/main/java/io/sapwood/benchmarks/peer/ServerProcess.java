package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sapwood.benchmarks.Timer;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server's process, with a free loopback port and a temporary folder that last until this is closed. */
public final class ServerProcess implements Closeable {
    static final String HOST = "127.0.0.1";

    private static final Duration START_LIMIT = Duration.ofMinutes(10);
    private static final Duration QUIET_LIMIT = Duration.ofMinutes(1);
    private static final Duration QUIET_WINDOW = Duration.ofMillis(200);

    private final String name;
    private final Path folder;
    private final int port;
    private final Thread shutdownHook = new Thread(this::discard);
    private volatile @Nullable Process process;

    public ServerProcess(String name) throws IOException {
        this.name = name;
        this.folder = Files.createTempDirectory("benchmark-" + name + "-");
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            this.port = socket.getLocalPort();
        }
        Runtime.getRuntime().addShutdownHook(shutdownHook);
    }

    String name() {
        return name;
    }

    int port() {
        return port;
    }

    /** For whatever is to be deleted with the server. */
    Path folder() {
        return folder;
    }

    Path dataFolder() {
        return folder.resolve("data");
    }

    /** Runs the command, and returns once the probe succeeds. */
    void start(List<String> command, Timer.Task probe) throws IOException {
        Path log = folder.resolve("server.log");
        Process started = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        process = started;
        long begun = System.nanoTime();
        while (true) {
            try {
                probe.run();
                return;
            } catch (IOException e) {
                if (!started.isAlive() || System.nanoTime() - begun > START_LIMIT.toNanos()) {
                    throw new IOException(
                            name + " did not start (" + e.getMessage() + "). It said:\n" + Files.readString(log), e);
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
            }
        }
    }

    /** Waits for the work that a server does after replying, which would slow whatever is measured next. */
    void awaitQuiet() {
        long begun = System.nanoTime();
        Duration before;
        do {
            before = cpuTime();
            LockSupport.parkNanos(QUIET_WINDOW.toNanos());
        } while (cpuTime().minus(before).compareTo(QUIET_WINDOW.dividedBy(5)) > 0
                && System.nanoTime() - begun < QUIET_LIMIT.toNanos());
    }

    /** Asks du, because the lengths of Kafka's sparse index files say nothing of the space they take. */
    double diskMegabytes() throws IOException {
        Process du = new ProcessBuilder("du", "-sk", dataFolder().toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        return megabytes(new String(du.getInputStream().readAllBytes(), UTF_8), "^(\\d+)");
    }

    /** NaN where the system does not say, which is anywhere but on Linux. */
    double peakResidentMegabytes() throws IOException {
        Path status = Path.of("/proc", Long.toString(requireNonNull(process).pid()), "status");
        return Files.exists(status) ? megabytes(Files.readString(status), "VmHWM:\\s*(\\d+)") : Double.NaN;
    }

    void stop() {
        Process running = process;
        if (running != null) {
            running.destroy();
            running.onExit().completeOnTimeout(running, 1, TimeUnit.MINUTES).join();
            running.destroyForcibly().onExit().join();
        }
    }

    @Override
    public void close() {
        Runtime.getRuntime().removeShutdownHook(shutdownHook);
        discard();
    }

    private void discard() {
        stop();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Without what the JVM's compilers have used, which a process spends once. Only Linux tells those apart. */
    Duration cpuTimeOfWork() {
        File[] threads = new File("/proc/" + requireNonNull(process).pid() + "/task").listFiles();
        Duration time = cpuTime();
        for (File thread : threads == null ? new File[0] : threads) {
            time = time.minusNanos(nanosIfCompiler(thread.toPath()));
        }
        return time;
    }

    private static long nanosIfCompiler(Path thread) {
        try {
            // The 14th and 15th fields are its time, in hundredths of a second.
            Matcher stat = Pattern.compile("CompilerThre\\)(?: \\S+){11} (\\d+) (\\d+)")
                    .matcher(Files.readString(thread.resolve("stat")));
            return stat.find() ? (Long.parseLong(stat.group(1)) + Long.parseLong(stat.group(2))) * 10_000_000 : 0;
        } catch (IOException ended) {
            return 0;
        }
    }

    private Duration cpuTime() {
        return requireNonNull(process).info().totalCpuDuration().orElse(Duration.ZERO);
    }

    private static double megabytes(String report, String kibibytes) {
        Matcher match = Pattern.compile(kibibytes).matcher(report);
        return match.find() ? Long.parseLong(match.group(1)) * 1_024 / 1e6 : Double.NaN;
    }
}
