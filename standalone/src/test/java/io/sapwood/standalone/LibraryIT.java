package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.GreedyCalls;
import io.sapwood.model.json.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A server outlives a greedy call of every function, as a query and in an update's target. Each function gets one of its
 * calls, and with {@code -Dsapwood.test.rounds=3} all of them, for three times as long.
 */
class LibraryIT {
    private static final int ROUNDS = Integer.getInteger("sapwood.test.rounds", 1);
    private static final int CLIENTS = 4;

    @Test
    void everyFunctionEndsAndTheServerGoesOnAnswering(@TempDir Path data) throws Exception {
        Queue<String> calls = new ConcurrentLinkedQueue<>();
        int turn = 0;
        for (List<String> ofFunction : GreedyCalls.all().values()) {
            for (int round = 0; round < Math.min(ROUNDS, ofFunction.size()); round++) {
                calls.add(ofFunction.get(turn++ % ofFunction.size()));
            }
        }
        String limit = 50 * ROUNDS + "ms";
        ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
        try (Server server = new Server(
                data, "-Xmx320m", "-Dsapwood.query.timeout=" + limit, "-Dsapwood.labeling.target-timeout=" + limit)) {
            Set<String> outcomes = ConcurrentHashMap.newKeySet();
            IntStream.range(0, CLIENTS)
                    .mapToObj(client ->
                            CompletableFuture.runAsync(() -> sweep(server, "d" + client, calls, outcomes), clients))
                    .toList()
                    .forEach(CompletableFuture::join);

            assertThat(outcomes).contains("query 200", "query 422", "target 422");
            Server.await(
                    server::output,
                    () -> server.send("POST", "/c/query", "{\"query\": \"count(/d)\"}", "Accept", "text/plain")
                            .text()
                            .equals("" + CLIENTS));
            assertThat(server.passes("live")).isTrue();
        } finally {
            clients.shutdownNow();
        }
    }

    private static void sweep(Server server, String document, Queue<String> calls, Set<String> outcomes) {
        server.store("c", document, "<d id='a'>a".repeat(2_000) + "</d>".repeat(2_000));
        for (String call = calls.poll(); call != null; call = calls.poll()) {
            ObjectNode update = Json.object();
            update.putArray("ops")
                    .addObject()
                    .put("op", "set")
                    .put("value", "b")
                    .put("target", "/*[array:size([" + call + "]) = 1]/@id");
            Api.Reply query = server.send(
                    "POST",
                    "/c/query",
                    Json.object()
                            .put("query", "array:size([" + call + "])")
                            .put("document", document)
                            .toString());
            Api.Reply target = server.send("PATCH", "/c/documents/" + document, update.toString());
            for (Api.Reply reply : List.of(query, target)) {
                assertThat(reply.status()).as("%s gives %s", call, reply.text()).isIn(200, 400, 422);
                assertThat(reply.text()).as(call).doesNotContain("XPST");
            }
            outcomes.addAll(List.of("query " + query.status(), "target " + target.status()));
        }
        // It names its node, as the time limit may be too short for any XPath on a busy machine.
        server.update("c", document, "{`op`: `insert`, `node`: 1, `xml`: `<after/>`}")
                .ok();
        assertThat(server.get("/c/documents/" + document).ok().text()).contains("<after/>");
    }
}
