package io.sapwood.standalone;

import io.sapwood.model.log.Cluster;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Uuid;

/**
 * Brokers, two of ingest and two labelers, and the replicas that a test adds, all processes of their own. Kafka asks for SASL
 * over TLS, the services for tokens, and ingest speaks TLS. The first broker, labeler and replica each have a {@link SmallDisk}, where
 * there can be one.
 */
final class SplitCluster implements AutoCloseable {
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";

    /** A service, its address, and its data folder. */
    record Service(Program program, Api api, Path store, Network.Host host) {
        void awaitReady() {
            program.await(() -> api.passes("ready"));
        }

        void start() {
            program.start();
            awaitReady();
        }
    }

    final List<Program> brokers = new ArrayList<>();
    final List<Service> ingests = new ArrayList<>();
    final List<Service> labelers = new ArrayList<>();
    final List<Service> replicas = new ArrayList<>();

    /** By the kind of program that has each. */
    final Map<String, SmallDisk> disks = new HashMap<>();

    final Network network = new Network();

    private final Path folder;
    private final Secrets secrets;
    private final Map<String, String> settings = new HashMap<>();
    private final List<Program> programs = new CopyOnWriteArrayList<>();
    private final Cluster kafka;

    /** @param common further settings of all services */
    SplitCluster(Path folder, int brokerCount, Map<String, String> common) throws IOException {
        this.folder = folder.toAbsolutePath();
        secrets = new Secrets(this.folder);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> programs.forEach(Program::kill)));
        settings.putAll(Map.of(
                "sapwood.kafka.bootstrap-servers",
                startBrokers(brokerCount),
                "sapwood.kafka.replication-factor",
                "" + brokerCount,
                "sapwood.kafka.security.protocol",
                "SASL_SSL",
                "sapwood.kafka.sasl.mechanism",
                "PLAIN",
                "sapwood.kafka.sasl.jaas.config",
                LOGIN + "username=\"sapwood\" password=\"" + Secrets.PASSWORD + "\";",
                "sapwood.kafka.ssl.truststore.type",
                "PEM",
                "sapwood.kafka.ssl.truststore.location",
                secrets.certificate.toString(),
                "sapwood.access.tokens-file",
                secrets.tokens.toString()));
        settings.putAll(common);
        brokers.forEach(broker -> broker.await(() -> broker.output().contains("Kafka Server started")));
        for (int copy = 0; copy < 2; copy++) {
            ingests.add(
                    service("ingest", network.services(), true, Map.of("sapwood.ingest.max-reply-millis", "600000")));
            // So an update can be made to kill a labeler, and none runs out of time in one that is frozen.
            labelers.add(service(
                    "labeling",
                    network.services(),
                    false,
                    Map.of("sapwood.labeling.max-update-memory", "1T", "sapwood.labeling.target-timeout", "10m")));
        }

        kafka = new Cluster(name -> Optional.ofNullable(settings.get(name)));
    }

    void awaitReady() {
        Stream.of(ingests, labelers, replicas).flatMap(List::stream).forEach(Service::awaitReady);
    }

    Cluster kafka() {
        return kafka;
    }

    /** Starts a query service. They forward to the two of ingest in turn. */
    Service replica(Network.Host host, boolean tls, Map<String, String> own) {
        Map<String, String> all = new HashMap<>(own);
        all.put(
                "sapwood.query.ingest-url",
                ingests.get(replicas.size() % 2).api().url());
        all.put("sapwood.query.ingest-ca", secrets.certificate.toString());
        all.put("sapwood.query.peer-ca", secrets.certificate.toString());
        Service replica = service("query", host, tls, all);
        replicas.add(replica);
        return replica;
    }

    /** Waits until every partition has all its replicas in sync, so that another broker may fail. */
    void awaitReplication() {
        Admin admin = kafka.admin();
        Server.await(() -> "replication", () -> {
            try {
                return Cluster.await(admin.describeTopics(
                                        Cluster.await(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                                .names()))
                                .allTopicNames())
                        .values()
                        .stream()
                        .flatMap(topic -> topic.partitions().stream())
                        .allMatch(partition -> partition.isr().size() == brokers.size());
            } catch (KafkaException stillStarting) {
                return false;
            }
        });
    }

    private Service service(String kind, Network.Host host, boolean tls, Map<String, String> own) {
        Api api = new Api(host.address(), Server.freePort(), tls ? secrets : null);
        Path home = folder.resolve(kind + "-" + programs.size());
        Map<String, String> all = new HashMap<>(settings);
        all.put("quarkus.http.host", host.address());
        all.put(tls ? "quarkus.http.ssl-port" : "quarkus.http.port", "" + api.port());
        if (tls) {
            all.put("quarkus.http.insecure-requests", "disabled");
            all.put("quarkus.http.ssl.certificate.files", secrets.certificate.toString());
            all.put("quarkus.http.ssl.certificate.key-files", secrets.key.toString());
        }
        all.put("sapwood." + kind + ".data", home.resolve("store").toString());
        all.putAll(own);
        List<String> arguments = new ArrayList<>();
        all.forEach((name, value) -> arguments.add("-D" + name + "=" + value));
        arguments.addAll(List.of("-jar", jar(kind)));
        Optional<SmallDisk> disk = kind.equals("ingest") ? Optional.empty() : firstDisk(kind, home.resolve("store"));
        Path store = disk.map(SmallDisk::fromOutside).orElse(home.resolve("store"));
        return new Service(
                start(home, disk.map(SmallDisk::launcher).orElse(host.launcher()), arguments),
                api.as(Secrets.ADMIN),
                store,
                host);
    }

    static String jar(String kind) {
        return Path.of("..", kind + "-service", "target", "quarkus-app", "quarkus-run.jar")
                .toString();
    }

    private Optional<SmallDisk> firstDisk(String kind, Path data) {
        Optional<SmallDisk> disk = disks.containsKey(kind) ? Optional.empty() : SmallDisk.at(data);
        disk.ifPresent(made -> disks.put(kind, made));
        return disk;
    }

    private String startBrokers(int count) throws IOException {
        List<Integer> controllers =
                Stream.generate(Server::freePort).limit(count).toList();
        String voters = IntStream.range(0, count)
                .mapToObj(id -> id + "@127.0.0.1:" + controllers.get(id))
                .collect(Collectors.joining(","));
        Uuid clusterId = Uuid.randomUuid();
        StringJoiner addresses = new StringJoiner(",");
        for (int id = 0; id < count; id++) {
            Path home = Files.createDirectories(folder.resolve("broker-" + id));
            int port = Server.freePort();
            addresses.add(network.services().address() + ":" + port);
            Optional<SmallDisk> disk = firstDisk("broker", home.resolve("log"));
            EmbeddedBroker.format(disk.map(SmallDisk::fromOutside).orElse(home.resolve("log")), id, clusterId);
            Properties broker = new Properties();
            try (InputStream common = SplitCluster.class.getResourceAsStream("split-broker.properties")) {
                broker.load(common);
            }
            Stream.of("offsets.topic.replication.factor", "transaction.state.log.replication.factor")
                    .forEach(name -> broker.put(name, "" + count));
            broker.put("transaction.state.log.min.isr", "" + (count + 1) / 2);
            broker.putAll(Map.of(
                    "node.id",
                    "" + id,
                    "log.dirs",
                    home.resolve("log").toString(),
                    "controller.quorum.voters",
                    voters,
                    "listeners",
                    "CLIENT://%s:%d,PEER://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d"
                            .formatted(network.services().address(), port, Server.freePort(), controllers.get(id)),
                    "listener.name.client.ssl.keystore.location",
                    secrets.keyStore.toString(),
                    "listener.name.client.ssl.keystore.password",
                    Secrets.PASSWORD,
                    "listener.name.client.plain.sasl.jaas.config",
                    LOGIN + "user_sapwood=\"" + Secrets.PASSWORD + "\";"));
            try (OutputStream out = Files.newOutputStream(home.resolve("broker.properties"))) {
                broker.store(out, null);
            }
            brokers.add(start(
                    home,
                    disk.map(SmallDisk::launcher).orElse(List.of()),
                    List.of(
                            "-Djava.util.logging.manager=org.jboss.logmanager.LogManager",
                            "-cp",
                            libraries(),
                            "kafka.Kafka",
                            home.resolve("broker.properties").toString())));
        }
        return addresses.toString();
    }

    /** Those of the packaged server, without Quarkus's own, which would hold back the broker's log. */
    private static String libraries() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("target", "quarkus-app", "lib"))) {
            return files.map(Path::toString)
                    .filter(file -> file.endsWith(".jar") && !file.contains("io.quarkus."))
                    .collect(Collectors.joining(File.pathSeparator));
        }
    }

    private Program start(Path home, List<String> launcher, List<String> arguments) {
        Program program = new Program(
                home,
                launcher,
                Stream.concat(
                                Stream.of("-Xmx512m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError"),
                                arguments.stream())
                        .toList());
        programs.add(program);
        program.start();
        return program;
    }

    @Override
    public void close() {
        kafka.close();
        programs.forEach(Program::kill);
        disks.values().forEach(SmallDisk::close);
        network.close();
    }
}
