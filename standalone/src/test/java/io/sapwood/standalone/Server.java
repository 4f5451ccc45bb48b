package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.log.Cluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;

/** The packaged standalone server as a process of its own. */
final class Server extends Api implements AutoCloseable {
    static final Path JAR = Path.of("target", "quarkus-app", "quarkus-run.jar");

    private static final Duration START_TIMEOUT = Duration.ofSeconds(Long.getLong("patience", 180));
    private static final Set<Integer> PORTS_GIVEN = ConcurrentHashMap.newKeySet();
    private static Server shared;
    private static Class<?> sharedWith;

    private final Path data;
    private final Program program;

    /** Starts a server. Arguments that start with -D or -X go to the JVM, the others to {@code serve}. */
    Server(Path data, String... arguments) {
        this(List.of(), data, freePort(), arguments);
    }

    Server(List<String> launcher, Path data, int port, String... arguments) {
        super(port, null);
        this.data = data;
        List<String> all = new ArrayList<>(List.of("--port", "" + port(), "--data", data.toString()));
        all.addAll(List.of(arguments));
        program = new Program(data, launcher, javaArguments(all));
        start();
    }

    /** One server for all tests that leave it running. Each test class finds it without collections, whichever ran before. */
    static synchronized Server shared() {
        if (shared == null) {
            try {
                // A greedy target is to meet the limit of memory, however slow the machine.
                shared = new Server(
                        Files.createTempDirectory(Path.of("target"), "shared-server"),
                        "-Dsapwood.labeling.target-timeout=1m");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            Runtime.getRuntime().addShutdownHook(new Thread(shared::kill));
        }
        Class<?> user = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .getCallerClass();
        if (user != sharedWith) {
            sharedWith = user;
            shared.get("")
                    .ok()
                    .json()
                    .get("collections")
                    .findValuesAsText("name")
                    .forEach(name -> shared.send("DELETE", "/" + name, "").ok());
        }
        return shared;
    }

    static List<String> javaArguments(List<String> arguments) {
        List<String> all = new ArrayList<>(List.of("-Xmx1g", "-XX:+UseParallelGC", "-XX:+ExitOnOutOfMemoryError"));
        all.addAll(ClassArchive.flags());
        arguments.stream().filter(Server::isForJvm).forEach(all::add);
        all.addAll(List.of("-jar", JAR.toString()));
        arguments.stream().filter(argument -> !isForJvm(argument)).forEach(all::add);
        return all;
    }

    private static boolean isForJvm(String argument) {
        return argument.startsWith("-D") || argument.startsWith("-X");
    }

    /** Below the ports that systems give to outgoing connections, one of which could take it while its server restarts. */
    static int freePort() {
        int port = ThreadLocalRandom.current().nextInt(20_000, 32_000);
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return PORTS_GIVEN.add(port) ? socket.getLocalPort() : freePort();
        } catch (BindException taken) {
            return freePort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Polls until the condition holds, and less often as that takes longer: what it waits for needs the processors. The limit
     * only keeps a broken build from hanging.
     */
    static void await(Supplier<String> what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + START_TIMEOUT.toNanos();
        for (int pauseMs = 20; !condition.getAsBoolean(); pauseMs = Math.min(pauseMs + 2, 200)) {
            assertThat(System.nanoTime() - deadline).as(what).isNegative();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(pauseMs));
        }
    }

    void start() {
        program.start();
        awaitOutput("Sapwood is ready");
    }

    void awaitOutput(String text) {
        program.await(() -> output().contains(text));
    }

    void kill() {
        program.kill();
    }

    void stop() {
        program.stop();
    }

    /** Stops the server, and runs its broker alone for the action. */
    void whileStopped(Consumer<Admin> action) {
        stop();
        int port = freePort();
        try (EmbeddedBroker broker = new EmbeddedBroker(data.resolve("kafka"), port, freePort(), Map.of());
                Admin admin = Admin.create(Map.of("bootstrap.servers", "127.0.0.1:" + port))) {
            action.accept(admin);
        }
    }

    Path data() {
        return data;
    }

    String output() {
        return program.output();
    }

    /** The caller closes it. */
    Cluster cluster() {
        String address = broker();
        return new Cluster(name -> Optional.of(address).filter(unused -> name.endsWith("bootstrap-servers")));
    }

    /** The address of its broker. */
    String broker() {
        try {
            return Files.readString(data.resolve("kafka.address")).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        kill();
    }
}
