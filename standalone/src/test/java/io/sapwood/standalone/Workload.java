package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Writers that append numbers to documents of their own, and retry each write under its key until it is acknowledged. A
 * write puts its number into two lists, so a read that finds them unequal has seen it torn. After each, they also read
 * all shards, where a document that is missing would be a partial answer.
 */
final class Workload implements AutoCloseable {
    static final String COLLECTION = "faults";
    private static final String STREAMED = "streamed";
    private static final String WHOLE = "count(/r), count(/r[not(a/n[last()] = b/n[last()]) and */n])";
    private static final long PAUSE_MS = 250;

    /** After so long a client asks another replica, as its own may be frozen or cut off. */
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    private final SplitCluster cluster;
    private final List<Api> apis;
    private final List<Writer> writers = new ArrayList<>();
    private final List<CompletableFuture<Void>> running = new ArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicInteger refusedForRoom = new AtomicInteger();
    private final Transfers transfers;
    private volatile boolean diskMayFill;
    private volatile boolean stopping;
    private int streamed;

    Workload(SplitCluster cluster, long seed) {
        this.cluster = cluster;
        apis = cluster.replicas.stream()
                .map(replica -> replica.api().within(TIMEOUT))
                .toList();
        Api api = cluster.replicas.get(0).api();
        int partitions = cluster.kafka().partitions();
        api.send("PUT", "/" + COLLECTION, "{\"blockSize\": 16, \"shards\": " + partitions + "}")
                .ok();
        // One writer for each shard.
        Map<Integer, String> documents = new TreeMap<>();
        for (int n = 0; documents.size() < partitions; n++) {
            documents.putIfAbsent(Topics.hash(COLLECTION, "d" + n) % partitions, "d" + n);
        }
        Stream.concat(documents.values().stream(), Stream.of(STREAMED))
                .forEach(name -> api.store(COLLECTION, name, "<r><a/><b/></r>"));
        documents.forEach((partition, name) -> writers.add(new Writer(name, new Random(seed + partition))));
        writers.forEach(writer -> running.add(CompletableFuture.runAsync(writer, threads)));
        running.add(CompletableFuture.runAsync(this::stream, threads));
        transfers = new Transfers(
                cluster.replicas.stream().map(SplitCluster.Service::api).toList(), TIMEOUT, seed, 2 * PAUSE_MS);
    }

    /** Waits until every writer has had a write acknowledged that it began after this call. */
    void awaitProgress() {
        transfers.awaitProgress(1);
        List<Integer> before =
                writers.stream().map(writer -> writer.acknowledged).toList();
        Server.await(() -> "writes that resume", () -> {
            running.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
            return IntStream.range(0, before.size()).allMatch(i -> writers.get(i).acknowledged > before.get(i) + 1);
        });
    }

    /** From now on a 507 is an excuse. Gives how many there have been. */
    int expectFullDisk() {
        diskMayFill = true;
        return refusedForRoom.get();
    }

    /** Ends the writing, checks that each replica has every write once and in order, and gives their number. */
    int finish() {
        stopping = true;
        running.forEach(CompletableFuture::join);
        transfers.finish();
        List<JsonNode> applied = appliedOfStream();
        List<Integer> numbers =
                applied.stream().map(result -> result.get("id").asInt()).toList();
        for (SplitCluster.Service replica : cluster.replicas) {
            assertHolds(
                    replica.api(),
                    STREAMED,
                    numbers,
                    applied.get(applied.size() - 1).get("token").asText());
            writers.forEach(
                    writer -> assertHolds(replica.api(), writer.document, upTo(writer.acknowledged), writer.token));
        }
        return applied.size()
                + writers.stream().mapToInt(writer -> writer.acknowledged).sum();
    }

    /** Each streamed update has one result, which is a success unless a disk was full. */
    private List<JsonNode> appliedOfStream() {
        List<JsonNode> results = new ArrayList<>();
        try (KafkaConsumer<byte[], byte[]> consumer = cluster.kafka().consumer("test", Map.of())) {
            consumer.assign(cluster.kafka().partitionsOf(Topics.UPDATE_RESULTS));
            Server.await(() -> "the results of the streamed updates", () -> {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
                    JsonNode result = Json.parse(record.value());
                    if (result.path("collection").asText().equals(COLLECTION)) {
                        results.add(result);
                    }
                }
                return results.size() >= streamed;
            });
        }
        assertThat(results.stream().map(result -> result.get("id").asInt()).toList())
                .isEqualTo(upTo(streamed));
        results.removeIf(
                result -> diskMayFill && result.at("/error/code").asText().equals("disk-full"));
        assertThat(results).noneMatch(result -> result.has("error"));
        return results;
    }

    private static List<Integer> upTo(int count) {
        return IntStream.rangeClosed(1, count).boxed().toList();
    }

    private static void assertHolds(Api api, String document, List<Integer> numbers, String token) {
        String list = numbers.stream().map(n -> "<n>" + n + "</n>").collect(Collectors.joining());
        Api.Reply reply = api.get("/" + COLLECTION + "/documents/" + document + "?after=" + token)
                .ok();
        assertThat(reply.text()).isEqualTo("<r><a>" + list + "</a><b>" + list + "</b></r>");
        assertThat(reply.header("ETag")).isEqualTo("\"" + (numbers.size() + 1) + "\"");
    }

    private static String append(int number) {
        return Stream.of("a", "b")
                .map(list -> "{`op`: `insert`, `target`: `/r/%s`, `position`: `last`, `xml`: `<n>%d</n>`}"
                        .formatted(list, number))
                .collect(Collectors.joining(", "));
    }

    private void stream() {
        try (KafkaProducer<byte[], byte[]> producer = cluster.kafka().producer("test", Map.of())) {
            while (!stopping) {
                String update = "{`collection`: `%s`, `document`: `%s`, `id`: `%d`, `ops`: [%s]}"
                        .formatted(COLLECTION, STREAMED, ++streamed, append(streamed));
                Cluster.await(producer.send(new ProducerRecord<>(
                        Topics.UPDATES, update.replace('`', '"').getBytes(UTF_8))));
                pause();
            }
        }
    }

    private static void pause() {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(PAUSE_MS));
    }

    private final class Writer implements Runnable {
        final String document;
        final Random random;
        volatile int acknowledged;
        String token;

        Writer(String document, Random random) {
            this.document = document;
            this.random = random;
        }

        @Override
        public void run() {
            while (!stopping) {
                int number = acknowledged + 1;
                token = insist(api -> api.update(COLLECTION, document, append(number), "Idempotency-Key", "k" + number))
                        .json()
                        .get("token")
                        .asText();
                acknowledged = number;
                String read = Json.object()
                        .put("query", "count(/r/a/n), count(/r/b/n)")
                        .put("document", document)
                        .put("after", token)
                        .toString();
                assertThat(insist(api -> api.send("POST", "/" + COLLECTION + "/query", read, "Accept", "text/plain"))
                                .text())
                        .as("what %s has after its write", document)
                        .isEqualTo(number + "\n" + number);
                String all = Json.object()
                        .put("query", WHOLE)
                        .put("after", token)
                        .put("indexes", number % 8 != 0)
                        .toString();
                assertThat(insist(api -> api.send("POST", "/" + COLLECTION + "/query", all, "Accept", "text/plain"))
                                .text())
                        .as("the documents, and those that are torn")
                        .isEqualTo((writers.size() + 1) + "\n0");
                pause();
            }
        }

        /** Asks any replica until one succeeds. Only being away, or a full disk, is an excuse. */
        private Api.Reply insist(Function<Api, Api.Reply> request) {
            while (!threads.isShutdown()) {
                try {
                    Api.Reply reply = request.apply(apis.get(random.nextInt(apis.size())));
                    if (diskMayFill && reply.status() == 507) {
                        refusedForRoom.incrementAndGet();
                    } else if (reply.status() != 503 && reply.status() != 504) {
                        return reply.ok();
                    }
                    pause();
                } catch (UncheckedIOException killed) {
                    pause();
                }
            }
            throw new IllegalStateException("The run has ended");
        }
    }

    @Override
    public void close() {
        stopping = true;
        threads.shutdownNow();
        transfers.close();
    }
}
