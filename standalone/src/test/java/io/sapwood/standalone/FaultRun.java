package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.log.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Seeded faults, one after the other, under a {@link Workload} and with the log being compacted. The first replica holds everything,
 * and three more share two copies of each partition.
 */
final class FaultRun {
    enum Fault {
        CUT_FROM_KAFKA,
        CUT_FROM_PEERS,
        FATAL_EVENT,
        FILL_DISK,
        KILL_BROKER,
        KILL_HOLDER,
        KILL_INGEST,
        KILL_LABELER,
        KILL_REPLICA,
        PAUSE_HOLDER,
        PAUSE_LABELER,
        WIPE_HOLDER,
        WIPE_LABELER,
        WIPE_REPLICA
    }

    private static final List<String> DISK_OWNERS = List.of("labeling", "broker", "query");

    private final SplitCluster cluster;
    private final long seed;
    private final Random random;
    private final Map<Fault, List<Double>> resumedSeconds = new EnumMap<>(Fault.class);

    private int fills;

    private FaultRun(SplitCluster cluster, long seed) {
        this.cluster = cluster;
        this.seed = seed;
        random = new Random(seed);
    }

    /** Takes the arguments of {@link #run}. */
    public static void main(String[] arguments) {
        // The threads of Kafka's clients would keep the JVM alive after a failure.
        Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> {
            failure.printStackTrace(System.out);
            System.exit(1);
        });
        run(Path.of(arguments[0]), Integer.parseInt(arguments[1]), Long.parseLong(arguments[2]));
        System.exit(0);
    }

    /** @param count 0 for each kind once */
    static void run(Path folder, int count, long seed) {
        try (SplitCluster cluster = new SplitCluster(folder, 3, Map.of())) {
            cluster.replica(cluster.network.services(), false, Map.of());
            IntStream.range(0, 3)
                    .forEach(holder ->
                            cluster.replica(cluster.network.newHost(), false, Map.of("sapwood.query.copies", "2")));
            cluster.awaitReady();
            new FaultRun(cluster, seed).run(count);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Each kind of fault comes once before any comes again. */
    private void run(int wanted) {
        List<Fault> kinds = Stream.of(Fault.values())
                .filter(fault -> fault != Fault.FILL_DISK || !cluster.disks.isEmpty())
                .filter(fault ->
                        cluster.network.canCut() || (fault != Fault.CUT_FROM_KAFKA && fault != Fault.CUT_FROM_PEERS))
                .toList();
        int count = wanted == 0 ? kinds.size() : wanted;
        if (cluster.disks.isEmpty()) {
            System.out.println("No disk is filled, as that needs unshare, nsenter and user namespaces.");
        }
        compactEagerly();
        try (Workload workload = new Workload(cluster, seed)) {
            List<Fault> round = new ArrayList<>();
            int rounds = 0;
            for (int done = 0; done < count; done++) {
                if (round.isEmpty()) {
                    round.addAll(kinds);
                    // It takes as long as five others.
                    if (rounds++ % 5 != 0) {
                        round.remove(Fault.FATAL_EVENT);
                    }
                    Collections.shuffle(round, random);
                }
                workload.awaitProgress();
                inject(round.remove(0), workload);
            }
            workload.awaitProgress();
            System.out.printf(
                    "%d faults with seed %d, and %d writes, each kept once and in order.%n",
                    count, seed, workload.finish());
        }
        List<JsonNode> reports = cluster.replicas.stream()
                .map(replica -> replica.api()
                        .get("/" + Workload.COLLECTION + "/verify")
                        .ok()
                        .json())
                .toList();
        assertThat(reports.get(0).get("faults")).isEmpty();
        assertThat(reports).containsOnly(reports.get(0));
        assertThat(cluster.brokers).anyMatch(broker -> broker.output().contains("cleaned log " + Topics.LABEL_CHANGES));
        resumedSeconds.forEach((fault, seconds) -> System.out.printf(
                "%s: every writer went on after a mean of %.1f s, and at most %.1f s (%d times)%n",
                fault,
                seconds.stream().mapToDouble(value -> value).average().orElseThrow(),
                Collections.max(seconds),
                seconds.size()));
    }

    private void inject(Fault fault, Workload workload) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(random.nextInt(500)));
        long startedNanos = System.nanoTime();
        Runnable mend = switch (fault) {
            case CUT_FROM_KAFKA -> busyHolder().host().cutFrom(List.of(Network.SERVICES));
            case CUT_FROM_PEERS -> cutFromPeers(busyHolder());
            case KILL_HOLDER, WIPE_HOLDER -> kill(busyHolder(), fault == Fault.WIPE_HOLDER);
            case PAUSE_HOLDER -> pause(busyHolder());
            case FATAL_EVENT -> sendFatalEvent();
            case FILL_DISK -> fillDisk(DISK_OWNERS.get(fills++ % DISK_OWNERS.size()), workload);
            case KILL_BROKER -> killBroker();
            case KILL_INGEST -> kill(pick(cluster.ingests), false);
            case KILL_LABELER, WIPE_LABELER -> kill(busyLabeler(), fault == Fault.WIPE_LABELER);
            case KILL_REPLICA, WIPE_REPLICA -> kill(cluster.replicas.get(0), fault == Fault.WIPE_REPLICA);
            case PAUSE_LABELER -> pause(busyLabeler());
        };
        long struckNanos = fault == Fault.FATAL_EVENT ? startedNanos : System.nanoTime();
        workload.awaitProgress();
        double seconds = (System.nanoTime() - struckNanos) / 1e9;
        resumedSeconds.computeIfAbsent(fault, unused -> new ArrayList<>()).add(seconds);
        System.out.printf("%s: %.1f s%n", fault, seconds);
        mend.run();
    }

    /** An update that runs each labeler that tries it out of memory. They are started again as they die. */
    private Runnable sendFatalEvent() {
        Api ingest = pick(cluster.ingests).api();
        String document = "d" + random.nextInt(100);
        ingest.store("fatal", document, "<r>" + "<e/>".repeat(10_000) + "</r>");
        String update = "{`op`: `set`, `target`: `//e`, `value`: `" + "x".repeat(200_000) + "`}";
        CompletableFuture<Api.Reply> reply =
                CompletableFuture.supplyAsync(() -> ingest.update("fatal", document, update));
        AtomicInteger deaths = new AtomicInteger();
        Server.await(() -> "the refusal, after " + deaths + " deaths", () -> {
            for (SplitCluster.Service labeler : cluster.labelers) {
                if (!labeler.program().isAlive()) {
                    deaths.incrementAndGet();
                    labeler.program().start();
                }
            }
            return reply.isDone();
        });
        assertThat(reply.join().problem()).isEqualTo("422 write-skipped");
        // Two count against it. One more comes before them, unless its labeler had only just begun.
        assertThat(deaths).hasValueBetween(2, 4);
        assertThat(ingest.send("DELETE", "/fatal/documents/" + document, "")
                        .ok()
                        .json()
                        .get("version")
                        .asLong())
                .as("the version after one store, one deletion and no update")
                .isEven();
        return () -> cluster.labelers.forEach(SplitCluster.Service::awaitReady);
    }

    /** The disk is full until that has had an effect. What has died or failed its probe by then is started again. */
    private Runnable fillDisk(String owner, Workload workload) {
        busyLabeler();
        SplitCluster.Service service = (owner.equals("query") ? cluster.replicas : cluster.labelers).get(0);
        Program program = owner.equals("broker") ? cluster.brokers.get(0) : service.program();
        int refusals = workload.expectFullDisk();
        int logged = program.output().length();
        SmallDisk disk = cluster.disks.get(owner);
        disk.fill(0);
        Server.await(program::output, () -> {
            if (owner.equals("query")) {
                // A replica keeps small writes in memory, and a load goes to its disk at once.
                cluster.ingests
                        .get(0)
                        .api()
                        .send("PUT", "/filling/documents/d", "<r>" + "<e>word</e>".repeat(20_000) + "</r>");
            }
            return workload.expectFullDisk() > refusals
                    || !program.isAlive()
                    || program.output().indexOf("No space left", logged) >= 0;
        });
        disk.free();
        if (owner.equals("broker")) {
            program.kill();
            return () -> restartBroker(program);
        }
        if (!service.api().passes("live")) {
            program.kill();
            service.start();
        }
        return service::awaitReady;
    }

    private Runnable killBroker() {
        Program broker = pick(cluster.brokers);
        broker.kill();
        return () -> restartBroker(broker);
    }

    private void restartBroker(Program broker) {
        broker.start();
        broker.await(() -> broker.output().contains("Kafka Server started"));
        cluster.awaitReplication();
    }

    /** A wiped store has lost all its files, or has them overwritten. */
    private Runnable kill(SplitCluster.Service service, boolean wipe) {
        service.program().kill();
        boolean overwrite = random.nextBoolean();
        try (Stream<Path> files = wipe ? Files.walk(service.store()) : Stream.of()) {
            for (Path file : files.filter(path -> path.getParent().endsWith("rocksdb") || path.endsWith("roster"))
                    .toList()) {
                if (overwrite) {
                    Files.writeString(file, "garbage");
                } else {
                    Files.delete(file);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return service::start;
    }

    private Runnable cutFromPeers(SplitCluster.Service holder) {
        return holder.host()
                .cutFrom(holders().stream()
                        .filter(peer -> peer != holder)
                        .map(peer -> peer.host().address())
                        .toList());
    }

    private List<SplitCluster.Service> holders() {
        return cluster.replicas.subList(1, cluster.replicas.size());
    }

    /** One of the replicas that share the partitions, once each partition has its two copies again. */
    private SplitCluster.Service busyHolder() {
        holders()
                .forEach(holder -> holder.program().await(() -> {
                    String metrics = holder.api().fetch("/q/metrics").text();
                    return metrics.contains("\nsapwood_partitions_underreplicated 0.0")
                            && metrics.matches("(?s).*\nsapwood_partitions_held [23].0.*");
                }));
        return pick(holders());
    }

    /** It wakes once the others have taken over, and still believes that its partitions are its own. */
    private static Runnable pause(SplitCluster.Service service) {
        service.program().signal("STOP");
        return () -> {
            service.program().signal("CONT");
            service.awaitReady();
        };
    }

    /** A labeler that has partitions, since the loss of an idle one would prove nothing. */
    private SplitCluster.Service busyLabeler() {
        SplitCluster.Service labeler = pick(cluster.labelers);
        labeler.program()
                .await(() -> cluster.labelers.stream()
                        .allMatch(each -> each.api()
                                        .fetch("/q/metrics")
                                        .text()
                                        .lines()
                                        .filter(line -> line.startsWith("sapwood_labeler_lag_events{"))
                                        .count()
                                == cluster.kafka().partitions() / 2));
        cluster.labelers.forEach(SplitCluster.Service::awaitReady);
        return labeler;
    }

    private void compactEagerly() {
        TopicSettings.alter(
                cluster.kafka(),
                Topics.LABEL_CHANGES,
                Map.of("min.compaction.lag.ms", "0", "segment.ms", "3000", "min.cleanable.dirty.ratio", "0.01"));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
