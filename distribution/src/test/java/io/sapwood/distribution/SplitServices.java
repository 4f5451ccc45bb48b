package io.sapwood.distribution;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/** Runs a data folder as a cluster does: a broker on its log, and each service as a process of its own on its store. */
final class SplitServices {
    private SplitServices() {}

    /** Its requests go to the query service. */
    static Server open(Path data) throws IOException {
        int kafka = Server.freePort();
        Map<String, Integer> ports =
                Map.of("ingest", Server.freePort(), "labeling", Server.freePort(), "query", Server.freePort());
        Server server = new Server(ports.get("query"), data);
        server.start(java(
                "-cp",
                System.getProperty("java.class.path"),
                "kafka.Kafka",
                brokerSettings(data, kafka).toString()));
        server.await(() -> listens(kafka));
        for (String service : ports.keySet()) {
            server.start(java(
                    "-Dsapwood.kafka.bootstrap-servers=127.0.0.1:" + kafka,
                    "-Dquarkus.http.port=" + ports.get(service),
                    "-Dsapwood." + service + ".data=" + data.resolve(service),
                    "-Dsapwood.query.ingest-url=" + Server.urlOf(ports.get("ingest")),
                    "-jar",
                    Path.of("..", service + "-service", "target", "quarkus-app", "quarkus-run.jar")
                            .toString()));
        }
        server.await(() -> ports.values().stream().allMatch(server::isReady));
        return server;
    }

    private static Path brokerSettings(Path data, int port) throws IOException {
        Properties settings = new Properties();
        try (InputStream embedded =
                SplitServices.class.getResourceAsStream("/io/sapwood/standalone/broker.properties")) {
            settings.load(embedded);
        }
        String controller = "127.0.0.1:" + Server.freePort();
        settings.putAll(Map.of(
                "node.id",
                "1",
                "log.dirs",
                data.resolve("kafka").toString(),
                "listeners",
                "PLAINTEXT://127.0.0.1:" + port + ",CONTROLLER://" + controller,
                "controller.quorum.voters",
                "1@" + controller));
        Path file = data.resolveSibling("broker.properties");
        try (OutputStream out = Files.newOutputStream(file)) {
            settings.store(out, null);
        }
        return file;
    }

    private static boolean listens(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    private static ProcessBuilder java(String... arguments) {
        ProcessBuilder command = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:CompileThresholdScaling=5");
        command.command().addAll(List.of(arguments));
        command.environment().keySet().removeIf(name -> name.startsWith("SAPWOOD_"));
        return command;
    }
}
