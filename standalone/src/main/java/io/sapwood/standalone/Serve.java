package io.sapwood.standalone;

import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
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
        showDefaultValues = true,
        description = "Runs the three services and a Kafka broker in one process, until Ctrl-C.")
public final class Serve implements Callable<Integer> {
    @Option(names = "--port", paramLabel = "PORT", description = "The HTTP port.")
    private int port = 8080;

    @Option(names = "--host", paramLabel = "ADDRESS", description = "The address to listen on.")
    private String host = "127.0.0.1";

    @Option(names = "--data", paramLabel = "DIR", description = "The folder that keeps the data.")
    private Path data = Path.of("sapwood-data");

    @Option(
            names = "--insecure",
            description = "Allow a --host beyond loopback. Whoever reaches it can read and change all data.")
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
        try {
            checkPort();
            try (DataFolder folder = new DataFolder(data)) {
                configure(folder.path());
                System.out.println("Starting Sapwood, with its data in " + folder.path());
                Quarkus.run(Running.class, Serve::exit, address(), Boolean.toString(demo));
            }
            return CommandLine.ExitCode.OK;
        } catch (IOException e) {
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

    private void checkPort() throws IOException {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (!address.isUnresolved() && !address.getAddress().isLoopbackAddress() && !insecure) {
            throw new IOException(
                    "Sapwood has no access control, so it listens on " + host + " only if you add --insecure.");
        }
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(address);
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
            Map.of(
                            "quarkus.http.host",
                            host,
                            "quarkus.http.port",
                            port,
                            "sapwood.kafka.bootstrap-servers",
                            brokerAddress,
                            "sapwood.labeling.data",
                            folder.resolve("labeling"),
                            "sapwood.labeling.instance-id",
                            "standalone",
                            "sapwood.query.data",
                            folder.resolve("query"),
                            "sapwood.standalone.broker-data",
                            folder.resolve("kafka"),
                            "sapwood.standalone.broker-port",
                            broker.getLocalPort(),
                            "sapwood.standalone.controller-port",
                            controller.getLocalPort(),
                            "sapwood.standalone.sync",
                            !noSync)
                    // A dollar sign in a value would start an expression.
                    .forEach((name, value) ->
                            System.setProperty(name, value.toString().replace("$", "\\$")));
        }
    }

    private String address() throws IOException {
        String reachable = InetAddress.getByName(host).isAnyLocalAddress() ? "127.0.0.1" : host;
        return "http://" + (reachable.contains(":") ? "[" + reachable + "]" : reachable) + ":" + port;
    }

    /** What happens once Quarkus is up. Its arguments are the server's address, and whether to show the demo. */
    public static final class Running implements QuarkusApplication {
        @Override
        public int run(String... args) throws IOException, InterruptedException {
            LocalClient client = new LocalClient(args[0]);
            client.awaitReady();
            System.out.println("Sapwood is ready at " + args[0] + " (Ctrl-C stops it)");
            if (Boolean.parseBoolean(args[1])) {
                new Demo(client, System.out).show();
            }
            Quarkus.waitForExit();
            return 0;
        }
    }
}
