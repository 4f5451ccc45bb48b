package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Takes a cluster of an earlier release to this build as the manual says, one process at a time and with clients running.
 * {@code -Dupgrade.from} names a built checkout of that release. {@code -Dupgrade.replicas} may give the new replicas
 * settings, as NAME=VALUE with spaces between. All logs stay under {@code target}.
 */
class UpgradeIT {
    private static final Path THIS_BUILD = Path.of("..");

    /** How long the two releases of a service work side by side at most, if the writers cannot get on meanwhile. */
    private static final Duration MIXED = Duration.ofSeconds(30);

    private final List<Service> services = new CopyOnWriteArrayList<>();
    private final int kafka = Server.freePort();
    private Path folder;

    /** One copy of a service, which keeps its port and its data folder from one release to the next. */
    private final class Service {
        final String kind;
        final Path home;
        final Api api = new Api(Server.freePort(), null).as(Secrets.ADMIN);
        final List<String> settings = new ArrayList<>();
        Program program;

        Service(String kind, int copy) {
            this.kind = kind;
            home = folder.resolve(kind + "-" + copy);
            settings.addAll(List.of(
                    "sapwood.kafka.bootstrap-servers=127.0.0.1:" + kafka,
                    "sapwood.access.tokens-file=" + folder.resolve("tokens"),
                    "sapwood." + kind + ".data=" + home.resolve("store"),
                    "quarkus.http.port=" + api.port()));
        }

        void start(Path checkout) {
            Path jar = checkout.resolve(kind + "-service/target/quarkus-app/quarkus-run.jar");
            assertThat(jar).as("what `mvn -Dquick -DskipTests package` builds").exists();
            List<String> arguments = new ArrayList<>(List.of("-Xmx768m", "-XX:+UseSerialGC"));
            settings.forEach(setting -> arguments.add("-D" + setting));
            arguments.addAll(List.of("-jar", jar.toString()));
            program = new Program(home, arguments);
            program.start();
        }

        void awaitReady() {
            program.await(() -> api.passes("ready"));
        }

        void upgrade() {
            program.stop();
            start(THIS_BUILD);
            awaitReady();
        }
    }

    @Test
    void noWriteIsLostOrDoubledAndReadsGoOn() throws IOException {
        Path release = earlierRelease();
        folder = Files.createTempDirectory(Path.of("target"), "upgrade").toAbsolutePath();
        Files.writeString(folder.resolve("tokens"), Secrets.ADMIN + " write:*\n");
        Runtime.getRuntime().addShutdownHook(new Thread(this::killAll));
        try (EmbeddedBroker broker = new EmbeddedBroker(
                folder.resolve("kafka"), kafka, Server.freePort(), Map.of("broker.session.timeout.ms", "60000"))) {
            try {
                upgradeFrom(release);
            } finally {
                killAll();
            }
        }
    }

    private void upgradeFrom(Path release) {
        List<Service> ingests = pair("ingest");
        List<Service> labelers = pair("labeling");
        List<Service> replicas = pair("query");
        for (int copy = 0; copy < 2; copy++) {
            replicas.get(copy)
                    .settings
                    .add("sapwood.query.ingest-url=" + ingests.get(copy).api.url());
        }
        for (Service service :
                Stream.of(ingests, labelers, replicas).flatMap(List::stream).toList()) {
            service.start(release);
            services.add(service);
        }
        services.forEach(Service::awaitReady);
        List<String> newSettings = Stream.of(
                        System.getProperty("upgrade.replicas", "").split(" "))
                .filter(setting -> !setting.isEmpty())
                .toList();
        replicas.forEach(replica -> replica.settings.addAll(newSettings));

        try (UpgradeClients clients =
                new UpgradeClients(replicas.stream().map(replica -> replica.api).toList())) {
            clients.awaitProgress();
            report("before", clients);
            for (List<Service> pair : List.of(replicas, labelers, ingests)) {
                pair.get(0).upgrade();
                boolean wentOn = clients.progressWithin(MIXED);
                report(pair.get(0).home.getFileName() + (wentOn ? "" : ", after which writes waited"), clients);
                pair.get(1).upgrade();
                clients.awaitProgress();
                report(pair.get(1).home.getFileName().toString(), clients);
            }
            clients.finish();
        }
        for (Service service : services) {
            assertThat(service.api.passes("ready")).as(service.program::output).isTrue();
        }
    }

    private static Path earlierRelease() {
        String checkout = System.getProperty("upgrade.from");
        if (checkout == null) {
            String reason = "it needs -Dupgrade.from, with a built checkout of an earlier release.";
            System.out.println("UpgradeIT is skipped: " + reason);
            return abort(reason);
        }
        return THIS_BUILD.resolve(checkout);
    }

    private List<Service> pair(String kind) {
        return List.of(new Service(kind, 0), new Service(kind, 1));
    }

    private static void report(String step, UpgradeClients clients) {
        System.out.println("Upgrade, " + step + ": " + clients.takeSummary());
    }

    private void killAll() {
        services.forEach(service -> service.program.kill());
    }
}
