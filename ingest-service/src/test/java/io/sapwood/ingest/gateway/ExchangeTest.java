package io.sapwood.ingest.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Reply;
import io.sapwood.model.wire.Written;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The faults that a real broker cannot be made to have on cue. The end-to-end tests cover the rest. */
class ExchangeTest {
    private static final long BUDGET_BYTES = 10_000;

    private final Limits limits = Limits.DEFAULTS.with(Limit.PENDING_LOAD_BYTES, BUDGET_BYTES);
    private final Budget budget = new Budget(limits, Limit.PENDING_LOAD_BYTES);
    private final MockProducer<byte[], byte[]> kafka =
            new MockProducer<>(false, null, new ByteArraySerializer(), new ByteArraySerializer());
    private final Exchange exchange = exchange(limits);

    @AfterEach
    void anEndedExchangeHoldsNothing() {
        assertThat(exchange.outcome()).isDone();
        budget.take(1, 0);
        budget.take(BUDGET_BYTES - 1, 0);
    }

    @Test
    void progressMakesRoom() {
        send(false);
        send(false);
        assertThatThrownBy(() -> send(true)).hasMessageContaining(Limit.PENDING_LOAD_BYTES.setting());
        exchange.receive(Reply.newBuilder().setProgress(0).build());
        send(true);
        exchange.receive(Reply.newBuilder()
                .setWritten(Written.newBuilder().setVersion(7))
                .build());
        assertThat(exchange.outcome().join().getVersion()).isEqualTo(7);
    }

    @Test
    void aRefusalStopsASenderThatWaitsOnItsWindow() {
        Exchange narrow = exchange(limits.with(Limit.LOAD_WINDOW_BYTES, 1));
        narrow.send(narrow.event(), false);
        CompletableFuture<Void> second = CompletableFuture.runAsync(() -> narrow.send(narrow.event(), false));
        narrow.receive(Reply.newBuilder()
                .setProblem(ErrorCode.NO_MATCH.error("Refused.").toProblem())
                .build());
        assertThatThrownBy(second::join).hasRootCauseMessage("Refused.");
        assertThat(kafka.history()).hasSize(1);
        exchange.abandon();
    }

    @Test
    void abandoningTellsTheLabelerOnlyIfItHasHeardOfTheWrite() throws InvalidProtocolBufferException {
        exchange(limits).abandon();
        assertThat(kafka.history()).isEmpty();
        send(false);
        exchange.abandon();
        assertThat(NodeEvent.parseFrom(kafka.history().get(1).value()).hasAbandon())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"false, 503", "true, 504"})
    void silenceLeavesTheOutcomeUnknownOnlyAfterTheLastEvent(boolean last, int status) {
        send(last);
        exchange.expire(System.nanoTime());
        assertThat(exchange.outcome()).isNotDone();
        exchange.expire(System.nanoTime() + TimeUnit.HOURS.toNanos(1));
        assertThat(failureStatus()).isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({"false, 503", "true, 504"})
    void soDoesALostAcknowledgement(boolean last, int status) {
        send(last);
        CompletableFuture.runAsync(() -> kafka.errorNext(new KafkaException("Lost")))
                .join();
        assertThat(failureStatus()).isEqualTo(status);
    }

    /** Kafka may have written the first all the same, and then the others. */
    @Test
    void soDoesTheFirstChunksTimeOutAfterAllWereSent() {
        send(false);
        send(true);
        CompletableFuture.runAsync(
                        () -> kafka.errorNext(new org.apache.kafka.common.errors.TimeoutException("Expired")))
                .join();
        assertThat(failureStatus()).isEqualTo(504);
    }

    @Test
    void butNotWhileTheLastIsHeldBackAsItIsThenNeverSent() {
        send(false);
        exchange.conclude(exchange.event());
        CompletableFuture.runAsync(() -> kafka.errorNext(new KafkaException("Expired")))
                .join();
        exchange.receive(Reply.newBuilder().setProgress(0).build());
        assertThat(failureStatus()).isEqualTo(503);
        assertThat(kafka.history()).hasSize(1);
    }

    @Test
    void aWriteThatWasNeverQueuedSurelyFailed() {
        kafka.sendException = new KafkaException("No broker");
        send(true);
        assertThat(failureStatus()).isEqualTo(503);
    }

    private Exchange exchange(Limits own) {
        return new Exchange(NodeEvent.getDefaultInstance(), 0, new Exchange.Lane(kafka, budget, 0), own);
    }

    private void send(boolean last) {
        exchange.send(exchange.event(), last);
    }

    private int failureStatus() {
        return exchange.outcome()
                .handle((written, failure) -> ((SapwoodException) failure).status())
                .join();
    }
}
