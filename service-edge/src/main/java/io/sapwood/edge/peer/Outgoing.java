package io.sapwood.edge.peer;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import io.micrometer.core.instrument.Counter;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.grpc.client.GrpcClientRequest;
import io.vertx.grpc.client.GrpcClientResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stream that this replica has opened to a peer. Safe for any thread; its state belongs to its event loop. */
public final class Outgoing<Q extends Message, R extends Message> {
    /** Runs on the stream's event loop. It hears nothing after {@link #end}. */
    public interface Listener<R> {
        void message(R reply);

        /** The peer has ended the stream, or cannot be heard. */
        void lost(String reason, boolean wasSilent);
    }

    private final Context loop;
    private final Listener<R> listener;
    private final Counter bytes;
    private final Consumer<Outgoing<Q, R>> onOver;
    private final Promise<GrpcClientRequest<Q, R>> request = Promise.promise();
    private final List<Q> unsent = new ArrayList<>();
    private final AtomicInteger beatsWaited = new AtomicInteger();
    private @Nullable GrpcClientResponse<Q, R> response;
    private volatile @Nullable Duration patience;
    private volatile boolean ended;
    private boolean over;

    Outgoing(Context loop, Listener<R> listener, Counter bytes, Consumer<Outgoing<Q, R>> onOver) {
        this.loop = loop;
        this.listener = listener;
        this.bytes = bytes;
        this.onOver = onOver;
    }

    void start(Optional<PeerKeys.Proofs> proofs, Supplier<Future<GrpcClientRequest<Q, R>>> connect) {
        loop.runOnContext(now -> proofs.ifPresentOrElse(
                known ->
                        connect.get().onSuccess(opened -> opened(opened, known)).onFailure(this::failed),
                () -> lose("it is not in the group")));
    }

    public void send(Q message) {
        bytes.increment(message.getSerializedSize());
        loop.runOnContext(now -> {
            if (!request.future().isComplete()) {
                unsent.add(message);
            } else if (!over) {
                request.future().result().write(message);
            }
        });
    }

    /** Has the stream count as lost once the peer has been silent for so long from now on; or, with null, never. */
    public void expect(@Nullable Duration longestSilence) {
        beatsWaited.set(0);
        patience = longestSilence;
    }

    /** Takes no further message until this is done. Call on the event loop. */
    public void pauseUntil(Future<?> done) {
        GrpcClientResponse<Q, R> paused = requireNonNull(response);
        if (!done.isComplete()) {
            paused.pause();
            done.onComplete(any -> loop.runOnContext(now -> paused.resume()));
        }
    }

    /** Closes this half, as a server drops a connection on which many streams are reset. */
    public void end() {
        ended = true;
        loop.runOnContext(now -> finish());
    }

    void missedBeat(int missed) {
        Duration limit = patience;
        Duration silence = Peers.BEAT.multipliedBy(Math.min(missed, beatsWaited.incrementAndGet()));
        if (limit != null && silence.compareTo(limit) > 0) {
            loop.runOnContext(now -> {
                if (finish()) {
                    listener.lost("it has been silent for " + silence.toMillis() + " ms", true);
                }
                if (limit.equals(Peers.LONGEST_SILENCE)) {
                    // Nothing else on this connection will be answered either, and TCP could take minutes to say so.
                    request.future().onSuccess(opened -> opened.connection().close());
                }
            });
        }
    }

    private void opened(GrpcClientRequest<Q, R> opened, PeerKeys.Proofs proofs) {
        opened.headers().set(PeerKeys.HEADER, proofs.own());
        opened.exceptionHandler(this::failed);
        opened.response().onFailure(this::failed).onSuccess(answer -> {
            response = answer;
            answer.exceptionHandler(this::failed)
                    .errorHandler(error -> lose("it has reset the call"))
                    .endHandler(end -> lose("it has ended the call"))
                    .handler(this::received);
            if (!proofs.accepts(answer.headers().get(PeerKeys.HEADER))) {
                lose("it and this replica do not know each other's keys");
            }
        });
        request.complete(opened);
        unsent.forEach(opened::write);
        unsent.clear();
        if (over) {
            opened.end();
        }
    }

    private void received(R reply) {
        bytes.increment(reply.getSerializedSize());
        if (!over && !ended) {
            listener.message(reply);
        }
    }

    private void failed(Throwable failure) {
        lose(String.valueOf(failure.getMessage()));
    }

    private void lose(String reason) {
        if (finish()) {
            listener.lost(reason, false);
        }
    }

    private boolean finish() {
        if (over) {
            return false;
        }
        over = true;
        onOver.accept(this);
        unsent.clear();
        Optional.ofNullable(response).ifPresent(GrpcClientResponse::resume);
        if (request.future().isComplete()) {
            request.future().result().end();
        }
        return !ended;
    }
}
