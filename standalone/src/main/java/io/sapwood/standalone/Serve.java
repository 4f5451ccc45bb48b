package io.sapwood.standalone;

import io.quarkus.arc.Arc;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import io.sapwood.edge.Edge;
import io.sapwood.edge.access.AccessControl;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code serve} command. It checks the port and the data folder, and turns its options into the services' settings. */
@QuarkusMain
@Command(
        name = "sapwood serve",
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        description = "Run the three services and a Kafka broker in one process, until Ctrl-C.",
        footer = {
            "",
            "SAPWOOD_JAVA_OPTS carries JVM flags and settings, such as '-Xmx4g -Dsapwood.query.timeout=2m'.",
            "The heap is 1 GB unless it says otherwise. docs/running.md lists the settings."
        })
public final class Serve implements Callable<Integer> {
    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "The port of HTTP, gRPC and the console. Default: ${DEFAULT-VALUE}.")
    private int port = 8080;

    @Option(
            names = "--host",
            paramLabel = "ADDRESS",
            description = "The address to listen on. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The folder that keeps the data. Default: ${DEFAULT-VALUE}.")
    private Path data = Path.of("sapwood-data");

    @Option(names = "--tokens", paramLabel = "FILE", description = "Ask for one of the bearer tokens in this file.")
    private @Nullable Path tokens;

    @Option(names = "--tls-cert", paramLabel = "FILE", description = "Serve only TLS, with this PEM certificate chain.")
    private @Nullable Path certificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its PEM private key.")
    private @Nullable Path key;

    @Option(
            names = "--insecure",
            description =
                    "Allow a --host beyond loopback without tokens. Whoever reaches it can read and change all data.")
    private boolean insecure;

    @Option(names = "--demo", description = "Load a sample, and show a query, an update and a search.")
    private boolean demo;

    @Option(
            names = "--no-sync",
            description = "Acknowledge writes before they reach the disk. A power cut can then lose them.")
    private boolean noSync;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    @SuppressWarnings("UnusedVariable") // Picocli reads it.
    private boolean help;

    public static void main(String... args) {
        System.exit(new CommandLine(new Serve()).execute(args));
    }

    @Override
    public Integer call() {
        if (port < 1 || port > 65_535) {
            System.err.println("--port must be from 1 to 65535.");
            return CommandLine.ExitCode.USAGE;
        }
        if ((certificate == null) != (key == null)) {
            System.err.println("--tls-cert and --tls-key go together.");
            return CommandLine.ExitCode.USAGE;
        }
        try {
            secure();
            checkPort();
            try (DataFolder folder = new DataFolder(data)) {
                configure(folder.path());
                System.out.println("Starting Sapwood, with its data in " + folder.path());
                Quarkus.run(Running.class, Serve::exit, address(), Boolean.toString(demo));
            }
            return CommandLine.ExitCode.OK;
        } catch (IOException | IllegalArgumentException e) {
            System.err.println(e.getMessage());
            return CommandLine.ExitCode.SOFTWARE;
        }
    }

    private static void exit(int status, @Nullable Throwable failure) {
        if (failure != null) {
            Throwable cause = failure;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            System.err.println("Sapwood could not start: " + cause.getMessage());
        }
        System.exit(status);
    }

    /** Checks access control here, where its refusal is one plain line. */
    private void secure() throws IOException {
        if (insecure) {
            set("sapwood.access.insecure", true);
        }
        if (tokens != null) {
            set("sapwood.access.tokens-file", tokens);
        }
        AccessControl access = new AccessControl(Serve::setting, host);
        if (demo && (access.asksForTokens() || certificate != null)) {
            throw new IOException("--demo needs a server without tokens and TLS.");
        }
        if (certificate != null && key != null) {
            for (Path file : List.of(certificate, key)) {
                if (!Files.isReadable(file)) {
                    throw new IOException(file + " cannot be read.");
                }
            }
            set("quarkus.http.ssl.certificate.files", certificate);
            set("quarkus.http.ssl.certificate.key-files", key);
            set("quarkus.http.ssl-port", port);
            set("quarkus.http.insecure-requests", "disabled");
        }
    }

    private static Optional<String> setting(String name) {
        return Optional.ofNullable(System.getProperty(name))
                .map(value -> value.replace("\\$", "$"))
                .or(() -> Optional.ofNullable(
                        System.getenv(name.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_"))))
                .filter(value -> !value.isEmpty());
    }

    /** A dollar sign in a value would start an expression. */
    private static void set(String name, Object value) {
        System.setProperty(name, value.toString().replace("$", "\\$"));
    }

    private void checkPort() throws IOException {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(new InetSocketAddress(host, ServerTour.IS_ASKED_FOR ? 0 : port));
            port = probe.getLocalPort();
        } catch (IOException e) {
            throw new IOException(
                    String.valueOf(e.getMessage()).contains("in use")
                            ? "Port " + port + " is in use. Stop what listens there, or choose another with --port."
                            : "Cannot listen on " + host + " port " + port + ": " + e.getMessage(),
                    e);
        }
    }

    private void configure(Path folder) throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (ServerSocket broker = new ServerSocket(0, 1, loopback);
                ServerSocket controller = new ServerSocket(0, 1, loopback)) {
            String brokerAddress = "127.0.0.1:" + broker.getLocalPort();
            Files.writeString(folder.resolve("kafka.address"), brokerAddress + "\n");
            set("quarkus.http.host", host);
            set("quarkus.http.port", port);
            set("sapwood.kafka.bootstrap-servers", brokerAddress);
            set("sapwood.labeling.data", folder.resolve("labeling"));
            set("sapwood.query.data", folder.resolve("query"));
            set("sapwood.standalone.broker-data", folder.resolve("kafka"));
            set("sapwood.standalone.broker-port", broker.getLocalPort());
            set("sapwood.standalone.controller-port", controller.getLocalPort());
            set("sapwood.standalone.sync", !noSync);
        }
    }

    private String address() throws IOException {
        String reachable = InetAddress.getByName(host).isAnyLocalAddress() ? "127.0.0.1" : host;
        return (certificate == null ? "http://" : "https://")
                + (reachable.contains(":") ? "[" + reachable + "]" : reachable) + ":" + port;
    }

    /** What happens once Quarkus is up. Its arguments are the server's address, and whether to show the demo. */
    public static final class Running implements QuarkusApplication {
        private static final long READY_POLL_MS = 50;

        @Override
        public int run(String... args) throws IOException, InterruptedException {
            Edge edge = Arc.container().select(Edge.class).get();
            while (!edge.isReady()) {
                Thread.sleep(READY_POLL_MS);
            }
            System.out.println("Sapwood is ready at " + args[0] + " (Ctrl-C stops it)");
            if (ServerTour.IS_ASKED_FOR) {
                new ServerTour(new LocalClient(args[0])).make();
                return 0;
            }
            if (Boolean.parseBoolean(args[1])) {
                new Demo(new LocalClient(args[0]), System.out).show();
            }
            Quarkus.waitForExit();
            return 0;
        }
    }
}
