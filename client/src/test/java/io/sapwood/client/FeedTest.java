package io.sapwood.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class FeedTest extends ScriptedTest {
    private static final String CHANGES = "GET /c/changes";

    @Test
    void itGoesOnAfterTheLastWholeEvent() {
        server.breakOff(CHANGES, "id: v1-1\n\n");
        server.breakOff(CHANGES, change(2) + change(3).strip());
        server.on(CHANGES, 503, problem(503, "unavailable"));
        server.on(CHANGES, 200, change(3) + "event: problem\ndata: " + problem(503, "unavailable") + "\n\n");
        server.stall(CHANGES, change(4));

        try (Feed<Change> feed = collection.changes()) {
            assertThat(feed.position()).isEqualTo("v1-1");
            for (long version = 2; version <= 4; version++) {
                assertThat(feed.next().map(Change::version)).contains(version);
                assertThat(feed.position()).isEqualTo("v1-" + version);
            }
        }
        assertThat(server.headers("Last-Event-ID")).containsExactly(null, "v1-1", "v1-2", "v1-2", "v1-3");
        assertThat(collection.token()).contains("v1-4");
    }

    @Test
    void aLastingProblemEndsIt() {
        server.stall(CHANGES, "event: problem\ndata: " + problem(404, "collection-not-found") + "\n\n");

        Feed<Change> feed = collection.changes("v1-1");

        assertThat(failureOf(feed::next).code()).isEqualTo("collection-not-found");
        assertThat(feed.next()).isEmpty();
    }

    @Test
    void closingItEndsTheLoopOfAnotherThread() throws InterruptedException {
        server.stall(CHANGES, change(2));
        Feed<Change> feed = collection.changes("v1-1");
        CountDownLatch reading = new CountDownLatch(1);
        CompletableFuture<Void> loop = CompletableFuture.runAsync(() -> feed.forEach(change -> reading.countDown()));
        reading.await();

        feed.close();

        loop.join();
        assertThat(server.calls).hasSize(1);
    }

    private static String change(int version) {
        return "event: change\nid: v1-" + version + "\ndata: {'version': " + version + "}\n\n";
    }
}
