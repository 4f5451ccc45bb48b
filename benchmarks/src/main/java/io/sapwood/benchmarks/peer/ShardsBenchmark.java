package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static java.util.Objects.requireNonNull;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.input.Xmark;
import io.sapwood.benchmarks.input.XmarkOptions;
import io.sapwood.cli.terminal.Text;
import io.sapwood.model.log.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * What each of several replicas stores, computes and sends. They share this machine's processors, so the time of a reply says
 * nothing. What more machines would gain shows in the processor time of the busiest, from which its idle use and
 * its compilers are taken off.
 */
@Command(
        name = "shards",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Measure disk, processor time and traffic with 1, 2 and 4 replicas that share the partitions.")
public final class ShardsBenchmark implements Benchmark {
    private static final int PARTITIONS = 4;
    private static final String LARGE = "large";
    private static final String SMALL = "small";
    private static final Duration IDLE_WINDOW = Duration.ofSeconds(3);

    private record Work(String name, String query) {}

    /** Replicas, and the copies of each partition. */
    private record Layout(int replicas, int copies) {}

    private static final List<Layout> LAYOUTS =
            List.of(new Layout(1, 1), new Layout(2, 1), new Layout(4, 1), new Layout(3, 2));

    private static final List<Work> WORK = List.of(
            new Work("scan", "count(//item[contains(lower-case(description), 'gold')])"),
            new Work(
                    "aggregate",
                    "for $p in //person group by $c := string($p/address/country) order by count($p) descending, $c return $c || ' ' || count($p) || ' ' || max($p/profile/@income)"),
            new Work(
                    "top ten",
                    "subsequence(for $a in //closed_auction order by number($a/price) descending return $a/price, 1, 10)"));

    @Option(names = "--xmark", paramLabel = "DIR", required = true, description = XmarkOptions.FOLDER_HELP)
    @Nullable
    Path xmark;

    @Option(
            names = "--documents",
            paramLabel = "N",
            description =
                    "The copies of XMark's document, 3.5 MB each, in the larger collection. The smaller has a quarter. Default: ${DEFAULT-VALUE}.")
    int documents = 64;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "For so long each query is repeated, after as long a warm-up. Default: ${DEFAULT-VALUE}.")
    int seconds = 5;

    private final Answers answers = new Answers();

    @Override
    public Integer call() throws IOException {
        Path document = new Xmark(requireNonNull(xmark)).document(1);
        try (ServerProcess process = new ServerProcess("Sapwood")) {
            SapwoodDatabase server = new SapwoodDatabase(process, LARGE);
            server.start();
            load(server, document, documents);
            load(new SapwoodDatabase(process, SMALL), document, documents / 4);
            process.awaitQuiet();
            System.out.printf(
                    "%s of XML in two collections of %d shards%n",
                    Text.size(Files.size(document) * (documents + documents / 4)), PARTITIONS);
            ResultTable table =
                    new ResultTable(System.out, "replicas and work", "each", "busiest", "bytes, small", "bytes, large");
            for (Layout layout : LAYOUTS) {
                try (ReplicaFleet fleet = new ReplicaFleet()) {
                    fleet.start(server, layout.replicas(), layout.copies(), PARTITIONS);
                    measure(
                            layout.replicas() + " with " + layout.copies() + " of each partition: ",
                            fleet,
                            server,
                            table);
                }
            }
            return answers.report(System.out);
        }
    }

    /** As many in each shard, so that the figures are not those of chance. */
    private static void load(SapwoodDatabase database, Path document, int count) throws IOException {
        database.configure(Map.of("shards", PARTITIONS));
        String xml = Files.readString(document);
        try (SapwoodDatabase.Connection connection = database.connect()) {
            for (int stored = 0, number = 0; stored < count; number++) {
                if (Topics.hash(database.collection(), number + ".xml") % PARTITIONS == stored % PARTITIONS) {
                    connection.put(number + ".xml", xml);
                    stored++;
                }
            }
        }
    }

    private void measure(String layout, ReplicaFleet fleet, SapwoodDatabase server, ResultTable table)
            throws IOException {
        for (Work work : WORK) {
            repeat(fleet, LARGE, work);
            fleet.awaitQuiet();
            double[] idle = cpuDuring(fleet, () -> LockSupport.parkNanos(IDLE_WINDOW.toNanos()));
            long started = System.nanoTime();
            AtomicInteger runs = new AtomicInteger();
            double[] busy = cpuDuring(fleet, () -> runs.set(repeat(fleet, LARGE, work)));
            double windows = (double) (System.nanoTime() - started) / IDLE_WINDOW.toNanos();
            double[] each = IntStream.range(0, busy.length)
                    .mapToDouble(at -> (busy[at] - windows * idle[at]) / runs.get())
                    .toArray();
            table.row(
                    layout + work.name() + ", processor",
                    list(each, " ms"),
                    figure(DoubleStream.of(each).max().orElseThrow(), " ms"),
                    bytesOf(fleet, SMALL, work, server),
                    bytesOf(fleet, LARGE, work, server));
        }
        double[] disks = new double[fleet.replicas().size()];
        for (int at = 0; at < disks.length; at++) {
            disks[at] = fleet.replicas().get(at).diskMegabytes();
        }
        table.row(
                layout + "disk",
                list(disks, " MB"),
                figure(DoubleStream.of(disks).max().orElseThrow(), " MB"),
                "",
                "");
    }

    /** Asks the replicas in turn, as a load balancer would, and gives the number of requests. */
    private int repeat(ReplicaFleet fleet, String collection, Work work) {
        List<SapwoodDatabase.Connection> connections = fleet.replicas().stream()
                .map(replica -> new SapwoodDatabase(replica, collection).connect())
                .toList();
        int runs = 0;
        for (long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
                System.nanoTime() - end < 0;
                runs += connections.size()) {
            connections.forEach(connection -> connection.query(work.query()));
        }
        connections.forEach(SapwoodDatabase.Connection::close);
        return runs;
    }

    /** What one request has the replicas send, after a first has told them of the collection's paths. */
    private String bytesOf(ReplicaFleet fleet, String collection, Work work, SapwoodDatabase server)
            throws IOException {
        try (SapwoodDatabase.Connection asked =
                        new SapwoodDatabase(fleet.replicas().get(0), collection).connect();
                SapwoodDatabase.Connection whole = new SapwoodDatabase(server.process(), collection).connect()) {
            answers.compareResults(
                    work.name() + " on " + collection,
                    asked.query(work.query()),
                    "one replica with everything",
                    whole.query(work.query()));
            double before = fleet.peerBytes();
            asked.query(work.query());
            return Text.number((long) (fleet.peerBytes() - before));
        }
    }

    private static double[] cpuDuring(ReplicaFleet fleet, Runnable work) {
        double[] before = fleet.cpuMillis();
        work.run();
        double[] after = fleet.cpuMillis();
        return IntStream.range(0, after.length)
                .mapToDouble(at -> after[at] - before[at])
                .toArray();
    }

    private static String list(double[] values, String unit) {
        return DoubleStream.of(values).mapToObj(value -> figure(value, "")).collect(Collectors.joining(", ")) + unit;
    }
}
