package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Where the processes of a cluster listen. That is loopback, unless this JVM was started in a network namespace of its own. There
 * it joins further namespaces to a bridge, one for each {@link Host}, and can cut any of them off. None of that needs a privilege.
 */
final class Network implements AutoCloseable {
    /** In the namespaces, that of the brokers, ingest and the labelers. No real network routes these addresses. */
    static final String SERVICES = "192.0.2.1";

    private static final String CLIENTS = "192.0.2.254";
    private static final String PROPERTY = "own-network";
    private static final List<String> UNSHARE = List.of("unshare", "--user", "--map-root-user", "--net");

    private final boolean isOwn = Boolean.getBoolean(PROPERTY);
    private final List<Process> holders = new ArrayList<>();

    /** @param launcher what goes before a command that is to run there */
    record Host(String address, List<String> launcher) {
        /** Drops all that it sends to the addresses, silently, until the result is run. */
        Runnable cutFrom(List<String> addresses) {
            addresses.forEach(other -> run("ip route add blackhole " + other));
            return () -> addresses.forEach(other -> run("ip route delete blackhole " + other));
        }

        private void run(String script) {
            Program.run(Stream.concat(launcher.stream(), Stream.of("sh", "-ec", script))
                    .toArray(String[]::new));
        }
    }

    Network() {
        if (isOwn) {
            // The first address is the one that this JVM's requests come from, so a host can lose the services and not
            // its clients.
            services()
                    .run(
                            "ip link set lo up; ip link add name hub type bridge; ip link set hub up; ip address add %s/24 dev hub; ip address add %s/24 dev hub"
                                    .formatted(CLIENTS, SERVICES));
        }
    }

    /** A JVM that is to start in a namespace of its own. Empty where the system does not allow it. */
    static Optional<Program> inNamespace(Path folder, List<String> arguments) {
        try {
            List<String> probe = Stream.concat(
                            UNSHARE.stream(),
                            Stream.of(
                                    "sh",
                                    "-ec",
                                    "ip link add name a0 type veth peer name b0; ip link add name hub type bridge; nsenter --version"))
                    .toList();
            return new ProcessBuilder(probe).start().onExit().join().exitValue() == 0
                    ? Optional.of(new Program(
                            folder,
                            UNSHARE,
                            Stream.concat(Stream.of("-D" + PROPERTY + "=true"), arguments.stream())
                                    .toList()))
                    : Optional.empty();
        } catch (IOException noSuchProgram) {
            return Optional.empty();
        }
    }

    boolean canCut() {
        return isOwn;
    }

    Host services() {
        return new Host(isOwn ? SERVICES : "127.0.0.1", List.of());
    }

    Host newHost() {
        if (!isOwn) {
            return services();
        }
        try {
            Process holder = new ProcessBuilder("unshare", "--net", "sh", "-c", "echo ready && read -r end").start();
            assertThat(holder.inputReader(UTF_8).readLine()).isEqualTo("ready");
            holders.add(holder);
            Host host = new Host(
                    "192.0.2." + (10 + holders.size()), List.of("nsenter", "--target", "" + holder.pid(), "--net"));
            services()
                    .run(
                            "ip link add name port%1$d type veth peer name eth0 netns %2$d; ip link set port%1$d master hub up"
                                    .formatted(holders.size(), holder.pid()));
            host.run("ip link set lo up; ip link set eth0 up; ip address add %s/24 dev eth0".formatted(host.address()));
            return host;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        holders.forEach(Process::destroy);
    }
}
