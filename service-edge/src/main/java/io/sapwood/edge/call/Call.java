package io.sapwood.edge.call;

import io.sapwood.edge.access.Rights;
import io.sapwood.model.condition.Conditional;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.IntConsumer;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One request and its reply, in the terms of HTTP whatever the protocol. The request is read on its event loop. Any one
 * thread at a time may answer: with {@link #end} or {@link #fail}, after any number of {@link #write}s.
 */
public abstract class Call {
    public static final String JSON = "application/json";

    private static final Logger LOG = LoggerFactory.getLogger(Call.class);

    /** The status that is recorded for a call whose client has left. */
    private static final int CLIENT_LEFT = 499;

    /** What is known of a reply before its body. */
    public record Head(int status, String mediaType, OptionalLong version) {
        public static final Head OK = of(JSON);

        public static Head notModified(OptionalLong version) {
            return new Head(304, JSON, version);
        }

        public static Head of(String mediaType) {
            return new Head(200, mediaType, OptionalLong.empty());
        }
    }

    /** One event of a stream. The id is where a client would resume. */
    public record Event(String type, String id, String json) {
        /** Says nothing but the id. */
        public static Event mark(String id) {
            return new Event("", id, "");
        }
    }

    /** Takes a request's body, on the event loop. */
    public interface Receiver {
        void data(Buffer data);

        /** {@code whole} is false if the body was cut off. */
        void end(boolean whole);
    }

    private final Rights rights;
    private final Context loop = Vertx.currentContext();
    private final CompletableFuture<Integer> status = new CompletableFuture<>();
    private volatile Head head = Head.OK;
    private volatile boolean streaming;
    private volatile @Nullable WholeBody wholeBody;

    protected Call(Rights rights) {
        this.rights = rights;
    }

    public final Rights rights() {
        return rights;
    }

    public final Context loop() {
        return loop;
    }

    public abstract String protocol();

    /** Throws if it is not a valid name. */
    public abstract String collection();

    /** The name of the document or resource. Throws if it is not a valid one. */
    public abstract String name();

    /** Repeated headers are one list. */
    public abstract @Nullable String header(String name);

    public abstract Map<String, String> parameters();

    public final Conditional conditional() {
        return Conditional.of(header("If-Match"), header("If-None-Match"));
    }

    /** Whether the caller would rather have plain text than JSON. */
    public final boolean prefersText() {
        return prefers("text/plain");
    }

    /** Whether the caller would rather have this media type than JSON. */
    public boolean prefers(String mediaType) {
        return false;
    }

    /** False if only the head of the reply is wanted. */
    public boolean wantsBody() {
        return true;
    }

    /** A limit on its work that the call brings, beside this server's own. */
    public Optional<Duration> timeout() {
        return Optional.empty();
    }

    /** Whether a part of the reply has been sent. */
    public final boolean isStreaming() {
        return streaming;
    }

    /** The length of the body, or -1 if it is known only at its end. */
    public abstract long declaredLength();

    /** Says where the body goes. It flows once it is {@linkplain #resume resumed}. */
    public abstract void receive(Receiver receiver);

    public abstract void resume();

    public abstract void pause();

    /**
     * The body at once. If it has more than {@code maxBytes}, is cut off, or is silent for longer than the patience, the
     * future fails with a refusal. A second call gives the first one's future.
     */
    public final CompletableFuture<byte[]> wholeBody(int maxBytes, Duration patience) {
        WholeBody body = wholeBody;
        if (body == null) {
            body = new WholeBody(loop.owner(), maxBytes, patience);
            wholeBody = body;
            receive(body);
            resume();
        }
        return body.whole;
    }

    /** Replaces the default, which is {@link Head#OK}. Only before the first write. */
    public final void head(Head replacement) {
        head = replacement;
    }

    /** Sends a part of the reply. The future completes when that has left, or cannot. */
    public final Future<Void> write(Buffer part) {
        streaming = true;
        return status.isDone() ? Future.failedFuture("The call is over") : send(head, part);
    }

    /** Makes the reply a stream of events, which only a failure ends. The future is as that of {@link #write}. */
    public final Future<Void> send(List<Event> events) {
        return status.isDone() ? Future.failedFuture("The call is over") : sendEvents(events);
    }

    /** Breaks off a call whose client no longer reads. */
    public final void abort() {
        clientLeft();
        reset();
    }

    public final void end(Buffer last) {
        if (status.complete(head.status())) {
            sendLast(head, last);
        }
    }

    /** Answers with the failure or, if that can no longer be done, cuts the reply off so that it shows. */
    public final void fail(Throwable failure) {
        SapwoodException problem = explain(failure);
        if (status.complete(problem.status())) {
            if (streaming) {
                LOG.warn("A reply failed after its start had been sent: {} [{}]", problem.getMessage(), problem.code());
            }
            sendProblem(problem);
        }
    }

    /** Runs the action with the status once the call has been answered, has run out of time, or its client has left. */
    @SuppressWarnings("FutureReturnValueIgnored") // The status never fails.
    public final void whenOver(IntConsumer action) {
        status.thenAccept(action::accept);
    }

    protected final void clientLeft() {
        status.complete(CLIENT_LEFT);
    }

    protected abstract Future<Void> send(Head head, Buffer part);

    protected abstract Future<Void> sendEvents(List<Event> events);

    protected abstract void reset();

    protected abstract void sendLast(Head head, Buffer last);

    protected abstract void sendProblem(SapwoodException problem);

    /** The failure as its caller is to see it. One that is nobody's refusal is logged. */
    public static SapwoodException explain(Throwable failure) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        if (cause instanceof SapwoodException error) {
            return error;
        }
        if (cause instanceof KafkaException) {
            return ErrorCode.UNAVAILABLE.error("Kafka does not answer: " + cause.getMessage());
        }
        LOG.error("A request failed", cause);
        return ErrorCode.INTERNAL.error("The server failed; its log has the cause.");
    }
}
