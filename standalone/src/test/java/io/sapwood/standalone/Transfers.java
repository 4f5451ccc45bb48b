package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Writers that move amounts between accounts, a document each, and insist under a key until each move is acknowledged. Every
 * read must find the sum unchanged.
 */
final class Transfers implements AutoCloseable {
    private static final String COLLECTION = "bank";
    private static final int ACCOUNTS = 5;
    private static final int WRITERS = 3;
    private static final long RETRY_MS = 100;

    /** It refuses to overdraw, which takes a read that no other transfer may overtake. */
    private static final String MOVE = """
        let $source := doc($from || '.xml')/account, $target := doc($to || '.xml')/account
        let $amount := min(($wanted, xs:integer($source/@balance)))
        return (
          replace value of node $source/@balance with $source/@balance - $amount,
          replace value of node $target/@balance with $target/@balance + $amount,
          insert node <move key="{$key}"/> into $target)""";

    private final List<Api> apis;
    private final Duration timeout;
    private final long pauseMs;
    private final AtomicInteger acknowledged = new AtomicInteger();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<CompletableFuture<String>> writers = new ArrayList<>();
    private volatile boolean stopping;

    /** @param timeout after so long a request is sent to another server */
    Transfers(List<Api> apis, Duration timeout, long seed, long pauseMs) {
        this.timeout = timeout;
        this.apis = apis;
        this.pauseMs = pauseMs;
        IntStream.range(0, ACCOUNTS)
                .forEach(n -> apis.get(0).store(COLLECTION, n + ".xml", "<account balance='100'/>"));
        IntStream.range(0, WRITERS)
                .forEach(writer -> writers.add(
                        CompletableFuture.supplyAsync(() -> write(writer, new Random(seed + writer)), threads)));
    }

    /** Waits for so many more transfers. */
    void awaitProgress(int count) {
        int wanted = acknowledged.get() + count;
        Server.await(() -> "transfers", () -> {
            writers.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
            return acknowledged.get() >= wanted;
        });
    }

    /** Ends the writing, and checks that each transfer was made once. */
    void finish() {
        stopping = true;
        String token = writers.stream()
                .map(CompletableFuture::join)
                .map(Token::parse)
                .reduce(Token::and)
                .orElseThrow()
                .toString();
        for (Api api : apis) {
            assertThat(read(api, "count(//move), count(distinct-values(//move/@key))", token)
                            .ok()
                            .text())
                    .isEqualTo(acknowledged + "\n" + acknowledged);
            assertThat(api.get("/" + COLLECTION + "/verify").ok().json().get("faults"))
                    .isEmpty();
        }
    }

    private String write(int writer, Random random) {
        String token = "v1-0";
        for (int number = 0; !stopping; number++) {
            int from = random.nextInt(ACCOUNTS);
            int to = (from + 1 + random.nextInt(ACCOUNTS - 1)) % ACCOUNTS;
            String key = writer + "-" + number;
            String fields = "`variables`: {`from`: %d, `to`: %d, `wanted`: %d, `key`: `%s`}"
                    .formatted(from, to, random.nextInt(150), key);
            String written = insist(random, api -> api.updateByQuery(COLLECTION, MOVE, fields, "Idempotency-Key", key))
                    .json()
                    .get("token")
                    .asText();
            acknowledged.incrementAndGet();
            assertThat(insist(random, api -> read(api, "sum(//@balance), min(//@balance) >= 0", written))
                            .text())
                    .isEqualTo(100 * ACCOUNTS + "\ntrue");
            token = written;
            pause(pauseMs);
        }
        return token;
    }

    private static Api.Reply read(Api api, String query, String token) {
        String body = Json.object().put("query", query).put("after", token).toString();
        return api.send("POST", "/" + COLLECTION + "/query", body, "Accept", "text/plain");
    }

    /** Only being away, or a full disk, is an excuse. */
    private Api.Reply insist(Random random, Function<Api, Api.Reply> request) {
        while (!threads.isShutdown()) {
            try {
                Api.Reply reply =
                        request.apply(apis.get(random.nextInt(apis.size())).within(timeout));
                if (!Set.of(503, 504, 507).contains(reply.status())) {
                    return reply.ok();
                }
                pause(RETRY_MS);
            } catch (UncheckedIOException killed) {
                pause(RETRY_MS);
            }
        }
        throw new IllegalStateException("The run has ended");
    }

    private static void pause(long millis) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
    }

    @Override
    public void close() {
        stopping = true;
        threads.shutdownNow();
    }
}
