package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.json.Json;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Clients of two replicas, which use only what the first release had. A write is retried under its key until it is
 * acknowledged. A read gets one try at each replica, must be answered, and must show the write whose token it carries.
 */
final class UpgradeClients implements AutoCloseable {
    private static final String LISTS = "lists";
    private static final String PASSING = "passing";
    private static final int APPENDERS = 4;
    private static final long PAUSE_MS = 200;

    /** Enough for a document to be loaded in several chunks. */
    private static final String BULK = "<p>some words to index</p>".repeat(4_000);

    /** The last write of a writer that was acknowledged. */
    private record Acknowledged(int number, String token) {}

    private final List<Api> replicas;
    private final List<Appender> appenders;
    private final List<Client> clients = new ArrayList<>();
    private final List<CompletableFuture<Void>> running;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicInteger turn = new AtomicInteger();
    private final Tally writes = new Tally();
    private final Tally reads = new Tally();
    private volatile boolean stopping;

    UpgradeClients(List<Api> replicas) {
        this.replicas = replicas;
        write(api -> api.send("PUT", "/" + LISTS, "{\"blockSize\": 16, \"relationalMirror\": true}"));
        write(api -> api.send("PUT", "/" + PASSING, "{}"));
        appenders = IntStream.range(0, APPENDERS)
                .mapToObj(n -> new Appender("d" + n))
                .toList();
        clients.addAll(appenders);
        clients.addAll(List.of(new Replacer(), new Founder(), new Reader()));
        running = clients.stream()
                .map(client -> CompletableFuture.runAsync(client, threads))
                .toList();
    }

    /** Waits until every client has done several whole rounds. */
    void awaitProgress() {
        Server.await(() -> "clients that get on", progress());
    }

    /** The same for at most so long. Gives whether they did. */
    boolean progressWithin(Duration limit) {
        BooleanSupplier progress = progress();
        long deadline = System.nanoTime() + limit.toNanos();
        Server.await(() -> "the limit", () -> progress.getAsBoolean() || System.nanoTime() - deadline > 0);
        return progress.getAsBoolean();
    }

    /** What happened since the last call. */
    String takeSummary() {
        return "writes " + writes.take() + "; reads " + reads.take();
    }

    /** Ends the clients, and checks that each replica has every acknowledged write, once. */
    void finish() {
        stopping = true;
        running.forEach(CompletableFuture::join);
        for (Api replica : replicas) {
            clients.forEach(client -> client.check(replica));
            for (String collection : List.of(LISTS, PASSING)) {
                assertThat(replica.get("/" + collection + "/verify").ok().json().get("faults"))
                        .isEmpty();
            }
        }
    }

    private BooleanSupplier progress() {
        Map<Client, Integer> before = clients.stream().collect(Collectors.toMap(client -> client, Client::rounds));
        return () -> {
            running.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
            return clients.stream().allMatch(client -> client.rounds() > before.get(client) + 3);
        };
    }

    private Api.Reply write(Function<Api, Api.Reply> request) {
        return write(turn.incrementAndGet(), request);
    }

    /** Tries the replicas in turn, from the given one on. */
    private Api.Reply write(int first, Function<Api, Api.Reply> request) {
        long startedNanos = System.nanoTime();
        for (int next = first; !threads.isShutdown(); next++) {
            Optional<Api.Reply> reply = attempt(replicas.get(next % 2), request, writes);
            if (reply.isPresent()) {
                writes.answered(startedNanos);
                return reply.get();
            }
            pause();
        }
        throw new IllegalStateException("The run has ended");
    }

    private Api.Reply read(Function<Api, Api.Reply> request) {
        long startedNanos = System.nanoTime();
        int first = turn.incrementAndGet() % 2;
        Api.Reply reply = attempt(replicas.get(first), request, reads)
                .orElseGet(() -> request.apply(replicas.get(1 - first)).ok());
        reads.answered(startedNanos);
        return reply;
    }

    /** Only being away is an excuse. */
    private static Optional<Api.Reply> attempt(Api replica, Function<Api, Api.Reply> request, Tally tally) {
        try {
            Api.Reply reply = request.apply(replica);
            if (reply.status() != 503 && reply.status() != 504) {
                return Optional.of(reply.ok());
            }
            tally.failed(reply.problem());
        } catch (UncheckedIOException stopped) {
            tally.failed("no connection");
        }
        return Optional.empty();
    }

    private static String tokenOf(Api.Reply reply) {
        return reply.json().required("token").asText();
    }

    private static String listOf(int count) {
        return IntStream.rangeClosed(0, count)
                .mapToObj(n -> "<n>" + n + "</n>")
                .collect(Collectors.joining("", "<r>", "</r>"));
    }

    private static void pause() {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(PAUSE_MS));
    }

    @Override
    public void close() {
        stopping = true;
        threads.shutdownNow();
    }

    private abstract class Client implements Runnable {
        private volatile int rounds;

        /** Rounds count from 1. */
        abstract void round(int number);

        /** After the last round. */
        abstract void check(Api replica);

        int rounds() {
            return rounds;
        }

        @Override
        public void run() {
            for (int number = 1; !stopping; number++) {
                round(number);
                rounds = number;
                pause();
            }
        }
    }

    /** Appends numbers to a document. Each round also repeats an earlier write, which another release may have applied. */
    private final class Appender extends Client {
        private final String document;
        private volatile Acknowledged last;

        Appender(String document) {
            this.document = document;
            last = new Acknowledged(
                    0, tokenOf(write(api -> api.send("PUT", path(), listOf(0), "Idempotency-Key", "0"))));
        }

        @Override
        void round(int number) {
            last = new Acknowledged(number, append(number));
            append((number + 1) / 2);
        }

        private String append(int number) {
            String insert = "{`op`: `insert`, `target`: `/r`, `position`: `last`, `xml`: `<n>" + number + "</n>`}";
            Api.Reply reply = write(api -> api.update(LISTS, document, insert, "Idempotency-Key", "" + number));
            assertThat(reply.json().get("version").asInt()).isEqualTo(number + 1);
            return tokenOf(reply);
        }

        @Override
        void check(Api replica) {
            Api.Reply reply = replica.get(path() + "?after=" + last.token()).ok();
            assertThat(reply.text()).isEqualTo(listOf(last.number()));
            assertThat(reply.header("ETag")).isEqualTo("\"" + (last.number() + 1) + "\"");
            assertThat(count(replica, "sql", last).ok().text()).isEqualTo("" + (last.number() + 1));
        }

        Api.Reply count(Api replica, String engine, Acknowledged after) {
            String query = Json.object()
                    .put("query", "count(/r/n)")
                    .put("document", document)
                    .put("engine", engine)
                    .put("after", after.token())
                    .toString();
            return replica.send("POST", "/" + LISTS + "/query", query, "Accept", "text/plain");
        }

        String path() {
            return "/" + LISTS + "/documents/" + document;
        }
    }

    /** Loads a large document, replaces it, and deletes the one before. */
    private final class Replacer extends Client {
        private String token = "";

        @Override
        void round(int number) {
            write(api -> api.send("PUT", path(number), "<draft/>", "Idempotency-Key", "draft"));
            token = tokenOf(write(api -> api.send("PUT", path(number), xml(number), "Idempotency-Key", "final")));
            if (number > 1) {
                token = tokenOf(write(api -> api.send("DELETE", path(number - 1), "", "Idempotency-Key", "delete")));
            }
        }

        @Override
        void check(Api replica) {
            assertThat(replica.get("/" + PASSING + "/documents?after=" + token)
                            .ok()
                            .json()
                            .findValuesAsText("name"))
                    .containsExactly("d" + rounds());
            Api.Reply reply = replica.get(path(rounds())).ok();
            assertThat(reply.text()).isEqualTo(xml(rounds()));
            assertThat(reply.header("ETag")).isEqualTo("\"2\"");
        }

        private static String path(int number) {
            return "/" + PASSING + "/documents/d" + number;
        }

        private static String xml(int number) {
            return "<r n=\"" + number + "\">" + BULK + "</r>";
        }
    }

    /** Creates a collection through one ingest, by storing a document, and stores another through the other. */
    private final class Founder extends Client {
        private final Map<String, String> tokens = new LinkedHashMap<>();

        @Override
        void round(int number) {
            for (int first : List.of(number, number + 1)) {
                String path = "/new-" + number + "/documents/d" + first;
                tokens.put(
                        path, tokenOf(write(first, api -> api.send("PUT", path, xml(path), "Idempotency-Key", "k"))));
            }
        }

        @Override
        void check(Api replica) {
            tokens.forEach((path, token) -> {
                Api.Reply reply = replica.get(path + "?after=" + token).ok();
                assertThat(reply.text()).isEqualTo(xml(path));
                assertThat(reply.header("ETag")).isEqualTo("\"1\"");
            });
        }

        private static String xml(String path) {
            return "<r>" + path + "</r>";
        }
    }

    /** Fetches, queries and searches what the appenders write, whether or not they get on. */
    private final class Reader extends Client {
        @Override
        void round(int number) {
            Appender writer = appenders.get(number % APPENDERS);
            Acknowledged known = writer.last;
            int count = Integer.parseInt(
                    read(api -> writer.count(api, "native", known)).text());
            assertThat(count).isGreaterThan(known.number());
            String xml = read(api -> api.get(writer.path() + "?after=" + known.token()))
                    .text();
            int last = xml.split("<n>", -1).length - 2;
            assertThat(last).isGreaterThanOrEqualTo(known.number());
            assertThat(xml).isEqualTo(listOf(last));
            assertThat(read(api -> search(api, known)).json().get("total").asInt())
                    .isPositive();
        }

        @Override
        void check(Api replica) {
            Acknowledged first = new Acknowledged(0, appenders.get(0).last.token());
            assertThat(search(replica, first).ok().json().get("total").asInt()).isEqualTo(APPENDERS);
        }

        private static Api.Reply search(Api replica, Acknowledged write) {
            return replica.get("/" + LISTS + "/search?q=" + write.number() + "&after=" + write.token());
        }
    }

    /** Counts the requests of one kind. */
    private static final class Tally {
        private final Map<String, Integer> failures = new TreeMap<>();
        private int answered;
        private long longestNanos;

        synchronized void answered(long startedNanos) {
            answered++;
            longestNanos = Math.max(longestNanos, System.nanoTime() - startedNanos);
        }

        synchronized void failed(String cause) {
            failures.merge(cause, 1, Integer::sum);
        }

        synchronized String take() {
            String summary = "%d, the slowest in %d ms, tried again after %s"
                    .formatted(answered, TimeUnit.NANOSECONDS.toMillis(longestNanos), failures);
            answered = 0;
            longestNanos = 0;
            failures.clear();
            return summary;
        }
    }
}
