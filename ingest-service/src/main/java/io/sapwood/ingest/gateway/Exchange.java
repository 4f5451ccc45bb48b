package io.sapwood.ingest.gateway;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.NodeEvents;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Abandon;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Reply;
import io.sapwood.model.wire.Written;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * One write on its way through the labeler: a single event, or the numbered chunks or parts of a large one.
 *
 * <p>One thread sends. The exchange ends with the labeler's verdict, a failure to send, a time-out or
 * {@link #abandon}, and then gives back all that it took. Until its last event has been sent, nothing can have changed.
 */
public final class Exchange {
    /** What a waiting request holds besides its events. */
    private static final int OVERHEAD_BYTES = 4 << 10;

    /** How an exchange sends, and how long it may wait for room in its budget. */
    record Lane(Producer<byte[], byte[]> producer, Budget budget, long patienceMs) {}

    private final NodeEvent header;
    private final int partition;
    private final Lane lane;
    private final Limits limits;
    private final CompletableFuture<Written> outcome = new CompletableFuture<>();

    /** What each unanswered event took from the budget, oldest first. */
    private final Deque<Integer> unanswered = new ArrayDeque<>();

    private final ShardAnswers shards = new ShardAnswers();
    private long unansweredBytes;
    private int sent;
    private final AtomicLong firstOffset = new AtomicLong(Long.MAX_VALUE);

    /** The last event, while it waits for the others to be answered. */
    private byte @Nullable [] finale;

    private boolean lastSent;
    private boolean ended;
    private long waitingSinceNanos;

    Exchange(NodeEvent header, int partition, Lane lane, Limits limits) {
        this.header = header;
        this.partition = partition;
        this.lane = lane;
        this.limits = limits;
    }

    /** Completes on a thread that must not be kept waiting. */
    public CompletableFuture<Written> outcome() {
        return outcome;
    }

    /** An event of this exchange that lacks only its body. */
    public NodeEvent.Builder event() {
        return header.toBuilder();
    }

    /** The number of the next chunk or part. */
    public synchronized int sequence() {
        return sent;
    }

    /**
     * Sends an event, once the labeler has answered enough of those before it. Throws the outcome if the write has
     * already been refused. After any exception the caller abandons the exchange.
     */
    public void send(NodeEvent.Builder event, boolean last) {
        byte[] value = event.build().toByteArray();
        int weight = value.length + OVERHEAD_BYTES;
        awaitFewerThan(limits.get(Limit.LOAD_WINDOW_BYTES));
        lane.budget.take(weight, lane.patienceMs);
        if (!admit(weight, last)) {
            lane.budget.giveBack(weight);
            throwRefusal();
            return;
        }
        dispatch(value, last);
    }

    /** Waits until the labeler has accepted all that was sent, and throws the outcome if it has not. */
    public void awaitAnswers() {
        synchronized (this) {
            awaitFewerThan(1);
            if (!ended) {
                return;
            }
        }
        throwRefusal();
    }

    /** Has the last event, which must be small, sent once all others are answered. It never blocks. */
    public void conclude(NodeEvent.Builder event) {
        synchronized (this) {
            finale = event.build().toByteArray();
        }
        sendFinale();
    }

    private void sendFinale() {
        byte[] value;
        synchronized (this) {
            value = finale;
            if (value == null || !unanswered.isEmpty() || !admit(0, true)) {
                return;
            }
            finale = null;
        }
        dispatch(value, true);
    }

    private void dispatch(byte[] value, boolean last) {
        Thread caller = Thread.currentThread();
        produce(value, (metadata, failure) -> {
            if (failure == null) {
                firstOffset.accumulateAndGet(metadata.offset(), Math::min);
            } else {
                // The producer reports on the caller's thread only what it never queued.
                boolean mayApply = end() && !(last && Thread.currentThread().equals(caller));
                fail(mayApply ? unknown("Kafka did not confirm the write") : unavailable(failure));
            }
        });
    }

    /** Ends the exchange, and tells the labeler to drop what it has staged. */
    public void abandon() {
        fail(ErrorCode.UNAVAILABLE.error("The write was abandoned."));
        if (sequence() > 0) {
            // If this is lost too, the labeler sweeps the staged chunks in its own time.
            produce(event().setAbandon(Abandon.getDefaultInstance()).build().toByteArray(), (metadata, failure) -> {});
        }
    }

    int partition() {
        return partition;
    }

    void receive(Reply reply) {
        if (reply.getParts() > 1) {
            shards.add(reply).ifPresent(this::receive);
            return;
        }
        switch (reply.getOutcomeCase()) {
            case PROGRESS -> {
                answered(reply.getProgress() + 1);
                sendFinale();
            }
            case WRITTEN -> {
                end();
                outcome.complete(reply.getWritten());
            }
            case PROBLEM -> fail(SapwoodException.of(reply.getProblem()));
            case RESTARTED_AT -> {
                if (firstOffset.get() < reply.getRestartedAt() && endUnlessSentWhole()) {
                    fail(NodeEvents.interrupted());
                }
            }
            case OUTCOME_NOT_SET -> {}
        }
    }

    /** Gives up if the labeler has owed an answer for too long. */
    void expire(long nowNanos) {
        boolean overdue;
        synchronized (this) {
            overdue = !unanswered.isEmpty()
                    && TimeUnit.NANOSECONDS.toMillis(nowNanos - waitingSinceNanos) > limits.get(Limit.REPLY_MILLIS);
        }
        if (overdue) {
            giveUp("The wait passed " + limits.describe(Limit.REPLY_MILLIS));
        }
    }

    void giveUp(String cause) {
        fail(end() ? unknown(cause) : ErrorCode.UNAVAILABLE.error(cause + ". Nothing was changed."));
    }

    private void fail(SapwoodException error) {
        end();
        outcome.completeExceptionally(error);
    }

    /** One that has been sent whole goes on waiting for the labeler's own verdict. */
    private synchronized boolean endUnlessSentWhole() {
        if (!lastSent) {
            end();
        }
        return !lastSent;
    }

    /** Stops further sending, and tells whether the last event had gone. */
    private synchronized boolean end() {
        ended = true;
        answered(sent);
        return lastSent;
    }

    private synchronized void answered(int count) {
        long freed = 0;
        while (!unanswered.isEmpty() && sent - unanswered.size() < count) {
            freed += unanswered.remove();
        }
        unansweredBytes -= freed;
        lane.budget.giveBack(freed);
        waitingSinceNanos = System.nanoTime();
        notifyAll();
    }

    private synchronized void awaitFewerThan(long bytes) {
        while (unansweredBytes >= bytes) {
            try {
                wait();
            } catch (InterruptedException e) {
                throw Gateway.interrupted();
            }
        }
    }

    private synchronized boolean admit(int weight, boolean last) {
        if (ended) {
            return false;
        }
        if (unanswered.isEmpty()) {
            waitingSinceNanos = System.nanoTime();
        }
        unanswered.add(weight);
        unansweredBytes += weight;
        sent++;
        lastSent = last;
        return true;
    }

    private void throwRefusal() {
        Throwable refusal = outcome.handle((written, failure) -> failure).join();
        if (refusal instanceof SapwoodException error) {
            throw error;
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback has the result.
    private void produce(byte[] value, Callback callback) {
        byte[] key = Topics.key(header.getCollection(), header.getDocument());
        try {
            lane.producer.send(new ProducerRecord<>(Topics.NODE_EVENTS, partition, key, value), callback);
        } catch (KafkaException | IllegalStateException e) {
            callback.onCompletion(null, e);
        }
    }

    private static SapwoodException unavailable(Exception failure) {
        return ErrorCode.UNAVAILABLE.error(
                "Kafka did not take the write, and nothing was changed. Check that it is up. " + failure.getMessage());
    }

    private static SapwoodException unknown(String cause) {
        return ErrorCode.OUTCOME_UNKNOWN.error(cause + ". The write may yet be applied: look at the document's"
                + " version, or repeat the request if it has an Idempotency-Key.");
    }
}
