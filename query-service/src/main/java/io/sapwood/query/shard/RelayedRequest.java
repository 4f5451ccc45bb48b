package io.sapwood.query.shard;

import static java.util.Objects.requireNonNull;

import io.sapwood.edge.call.Call;
import io.sapwood.edge.peer.Outgoing;
import io.sapwood.edge.peer.Peers;
import io.sapwood.edge.peer.RelayedCall;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.peer.PeerGrpc;
import io.sapwood.model.peer.RelayReply;
import io.sapwood.model.peer.RelayRequest;
import io.sapwood.query.route.Reads;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A client's call on its way through the holders of its partition. One that fails before anything has reached the client is passed
 * over, and a stream of events goes on at another from its last id. Its state belongs to the call's event loop.
 */
final class RelayedRequest implements Outgoing.Listener<RelayReply> {
    /** A stream that has lasted so long has all holders to try again. */
    private static final Duration SETTLED = Duration.ofSeconds(1);

    private final Call client;
    private final RelayRequest.Builder request;
    private final Peers peers;
    private final Holders holders;
    private final Supplier<Holders.Rounds> newRounds;
    private Holders.Rounds rounds;
    private @Nullable Outgoing<RelayRequest, RelayReply> stream;
    private @Nullable Long answeringSinceNanos;
    private boolean over;

    RelayedRequest(
            Call client,
            RelayRequest.Builder request,
            Peers peers,
            Holders holders,
            Supplier<Holders.Rounds> newRounds) {
        this.client = client;
        this.request = request;
        this.peers = peers;
        this.holders = holders;
        this.newRounds = newRounds;
        rounds = newRounds.get();
    }

    void start() {
        client.whenOver(status -> client.loop().runOnContext(now -> {
            over = true;
            Optional.ofNullable(stream).ifPresent(Outgoing::end);
        }));
        askNext();
    }

    private void askNext() {
        if (!rounds.next()) {
            client.fail(rounds.failure());
            return;
        }
        answeringSinceNanos = null;
        stream = peers.call(rounds.url(), PeerGrpc.getRelayMethod(), client.loop(), this);
        stream.expect(rounds.patience());
        stream.send(request.setDemand(rounds.demand()).build());
    }

    @Override
    public void message(RelayReply reply) {
        Outgoing<RelayRequest, RelayReply> from = requireNonNull(stream);
        if (reply.hasProblem() && Refusal.isHoldersOwn(SapwoodException.of(reply.getProblem()))) {
            from.end();
            passOver(SapwoodException.of(reply.getProblem()));
            return;
        }
        if (reply.getEventsCount() > 0) {
            request.putHeaders(
                    "Last-Event-ID", reply.getEvents(reply.getEventsCount() - 1).getId());
        } else if (reply.hasReached()) {
            holders.reached(request.getDemand().getPartition(), reply.getReached());
        } else {
            from.expect(Peers.LONGEST_SILENCE);
        }
        answeringSinceNanos = answeringSinceNanos == null ? Long.valueOf(System.nanoTime()) : answeringSinceNanos;
        Future<Void> sent = RelayedCall.deliver(reply, client);
        if (!sent.isComplete()) {
            Vertx vertx = client.loop().owner();
            long timer = vertx.setTimer(Reads.CLIENT_PATIENCE.toMillis(), id -> client.abort());
            from.pauseUntil(sent.onComplete(any -> vertx.cancelTimer(timer)));
        }
    }

    @Override
    public void lost(String reason, boolean wasSilent) {
        passOver((wasSilent ? Refusal.SILENT : Refusal.NOT_HELD).error(reason));
    }

    private void passOver(SapwoodException problem) {
        if (client.isStreaming()) {
            client.fail(rounds.explanation().apply(problem));
        } else if (!over) {
            rounds.failed(problem);
            if (answeringSinceNanos != null && System.nanoTime() - answeringSinceNanos > SETTLED.toNanos()) {
                rounds = newRounds.get();
            }
            askNext();
        }
    }
}
