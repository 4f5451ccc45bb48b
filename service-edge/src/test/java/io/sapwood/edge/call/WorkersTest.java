package io.sapwood.edge.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WorkersTest {
    private final Workers workers = new Workers(2, 20, 100, Thread::new);
    private final CompletableFuture<Boolean> client = new CompletableFuture<>();

    @AfterEach
    void stop() {
        client.complete(true);
        workers.stop(Duration.ZERO);
    }

    @Test
    void tasksThatSitOutHoldNoTurnAndGoOnOnlyWithOne() {
        AtomicInteger running = new AtomicInteger();
        List<CompletableFuture<Integer>> slow = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> {
                            try (Workers.Seat seat = workers.takeSeat()) {
                                seat.sitOut(client::join);
                            } catch (InterruptedException e) {
                                throw new IllegalStateException(e);
                            }
                            int beside = running.incrementAndGet();
                            Thread.yield();
                            running.decrementAndGet();
                            return beside;
                        },
                        workers))
                .limit(20)
                .toList();
        assertThat(CompletableFuture.supplyAsync(() -> "served", workers).join())
                .isEqualTo("served");
        client.complete(true);
        assertThat(slow.stream().map(CompletableFuture::join)).isSubsetOf(1, 2);
    }

    @Test
    void seatsAndTheQueueAreBounded() {
        List<Workers.Seat> seats = Stream.generate(workers::takeSeat).limit(20).toList();
        assertThat(workers.takeSeat()).isNull();
        seats.get(0).close();
        assertThat(workers.takeSeat()).isNotNull();

        for (int i = 0; i < 102; i++) {
            workers.execute(client::join);
        }
        assertThatThrownBy(() -> workers.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
    }
}
