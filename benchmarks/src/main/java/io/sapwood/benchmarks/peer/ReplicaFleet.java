package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.DoubleStream;

/** Query replicas that share the partitions of a server's log, each a process of its own. */
final class ReplicaFleet implements Closeable {
    private static final Duration LOOK_AGAIN = Duration.ofMillis(200);

    private final List<ServerProcess> replicas = new ArrayList<>();

    /** Returns once each partition has its copies and no more, and all are quiet. */
    void start(SapwoodDatabase server, int count, int copies, int partitions) throws IOException {
        Path jar = Path.of(System.getProperty("sapwood.launcher", "./sapwood"))
                .resolveSibling("query-service/target/quarkus-app/quarkus-run.jar");
        for (int number = 0; number < count; number++) {
            ServerProcess replica = new ServerProcess("replica");
            replicas.add(replica);
            replica.start(
                    List.of(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-Xmx1g",
                            "-XX:+UseParallelGC",
                            "-XX:-UseDynamicNumberOfCompilerThreads",
                            "-Dquarkus.http.port=" + replica.port(),
                            "-Dsapwood.kafka.bootstrap-servers=" + server.kafkaAddress(),
                            "-Dsapwood.query.data=" + replica.dataFolder(),
                            "-Dsapwood.query.copies=" + copies,
                            "-Dsapwood.query.failover-after=1s",
                            "-jar",
                            jar.toString()),
                    () -> get(replica, "/q/health/ready"));
        }
        while (!isSettled(copies * partitions)) {
            LockSupport.parkNanos(LOOK_AGAIN.toNanos());
        }
        awaitQuiet();
    }

    List<ServerProcess> replicas() {
        return replicas;
    }

    void awaitQuiet() {
        replicas.forEach(ServerProcess::awaitQuiet);
    }

    /** The processor time that each has used. */
    double[] cpuMillis() {
        return replicas.stream()
                .mapToDouble(replica -> replica.cpuTimeOfWork().toNanos() / 1e6)
                .toArray();
    }

    /** Of all messages between them so far. */
    double peerBytes() throws IOException {
        return DoubleStream.of(metric("sapwood_peer_bytes_total")).sum();
    }

    private boolean isSettled(int stores) throws IOException {
        DoubleSummaryStatistics held =
                DoubleStream.of(metric("sapwood_partitions_held")).summaryStatistics();
        return held.getSum() == stores
                && held.getMax() - held.getMin() <= 1
                && DoubleStream.of(metric("sapwood_partitions_underreplicated")).sum() == 0;
    }

    private double[] metric(String name) throws IOException {
        double[] values = new double[replicas.size()];
        for (int at = 0; at < values.length; at++) {
            values[at] = get(replicas.get(at), "/q/metrics")
                    .lines()
                    .filter(line -> line.startsWith(name + " "))
                    .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
                    .sum();
        }
        return values;
    }

    private static String get(ServerProcess replica, String path) throws IOException {
        URI address = URI.create("http://" + ServerProcess.HOST + ":" + replica.port() + path);
        try (InputStream reply = address.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
            return new String(reply.readAllBytes(), UTF_8);
        }
    }

    @Override
    public void close() {
        replicas.forEach(ServerProcess::close);
    }
}
