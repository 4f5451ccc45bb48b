package io.sapwood.query.shard;

import com.google.protobuf.ByteString;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.peer.Outgoing;
import io.sapwood.edge.peer.Peers;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.peer.PeerGrpc;
import io.sapwood.model.peer.ReadReply;
import io.sapwood.model.peer.ReadRequest;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.store.NodeStore;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.union.KeyPage;
import io.sapwood.store.union.PagedView;
import io.sapwood.store.union.Part;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A lease on a peer's store: one stream, on which each request has its reply. */
final class RemoteLease extends Lease implements Outgoing.Listener<ReadReply> {
    /** A holder whose pulse goes on may still have a disk that hangs. */
    private static final Duration PAGE_PATIENCE = Duration.ofSeconds(30);

    private final int partition;
    private final Duration patience;
    private final UnaryOperator<SapwoodException> explanation;
    private final Outgoing<ReadRequest, ReadReply> stream;
    private final Map<Long, CompletableFuture<ReadReply>> unanswered = new HashMap<>();
    private final PagedView view = new PagedView(this::read);
    private volatile ReadReply.Opened opened = ReadReply.Opened.getDefaultInstance();
    private volatile @Nullable SapwoodException loss;
    private @Nullable SapwoodException ending;
    private long nextId;

    private RemoteLease(Peers peers, Holders.Rounds rounds) {
        partition = rounds.demand().getPartition();
        patience = rounds.patience();
        explanation = rounds.explanation();
        stream = peers.call(rounds.url(), PeerGrpc.getReadMethod(), this);
    }

    /** At the holder whose turn it is. Fails with its reason. */
    static CompletableFuture<RemoteLease> open(Peers peers, Holders.Rounds rounds) {
        RemoteLease lease = new RemoteLease(peers, rounds);
        return lease.send(ReadRequest.newBuilder().setOpen(rounds.demand()))
                .thenApply(reply -> {
                    if (reply.getOpened().getFormat() != NodeStore.FORMAT) {
                        throw Refusal.NOT_HELD.error("its store is of another release");
                    }
                    lease.opened = reply.getOpened();
                    return lease;
                })
                .whenComplete((done, failure) -> {
                    if (failure != null) {
                        lease.close();
                    }
                });
    }

    @Override
    Part part() {
        return new Part(partition, opened.getStore(), view);
    }

    @Override
    long events() {
        return opened.getEvents();
    }

    @Override
    CompletableFuture<byte[]> ask(ShardWork.Kind kind, long collection, byte[] task) {
        ReadRequest.Builder request = ReadRequest.newBuilder();
        request.getTaskBuilder().setKind(kind.name()).setCollection(collection).setBody(ByteString.copyFrom(task));
        return use(send(request)).thenApply(reply -> reply.getAnswer().toByteArray());
    }

    private KeyPage read(Family family, byte[] from, byte[] to, int bytes) {
        ReadRequest.Builder request = ReadRequest.newBuilder();
        request.getPageBuilder()
                .setFamily(family.name())
                .setFrom(ByteString.copyFrom(from))
                .setTo(ByteString.copyFrom(to))
                .setBytes(bytes);
        ReadReply.Page page = Waiting.until(
                        use(send(request).orTimeout(PAGE_PATIENCE.toSeconds(), TimeUnit.SECONDS)), () -> {})
                .getPage();
        return new KeyPage(
                page.getKeysList().stream().map(ByteString::toByteArray).toList(),
                page.getValuesList().stream().map(ByteString::toByteArray).toList(),
                page.getUntil().toByteArray());
    }

    /** A failure that is the holder's, and not the request's own, is the loss of the lease. */
    private CompletableFuture<ReadReply> use(CompletableFuture<ReadReply> reply) {
        return reply.exceptionally(failure -> {
            SapwoodException problem = failure instanceof TimeoutException
                    ? Refusal.SILENT.error("it does not read its store")
                    : Call.explain(failure);
            if (Refusal.isHoldersOwn(problem)) {
                problem = explanation.apply(problem);
                loss = problem;
            }
            throw problem;
        });
    }

    private synchronized CompletableFuture<ReadReply> send(ReadRequest.Builder request) {
        if (ending != null) {
            return CompletableFuture.failedFuture(ending);
        }
        if (unanswered.isEmpty()) {
            stream.expect(patience);
        }
        CompletableFuture<ReadReply> reply = new CompletableFuture<>();
        unanswered.put(nextId, reply);
        stream.send(request.setId(nextId++).build());
        return reply;
    }

    @Override
    public void message(ReadReply reply) {
        CompletableFuture<ReadReply> waiting;
        synchronized (this) {
            waiting = unanswered.remove(reply.getId());
            if (unanswered.isEmpty()) {
                stream.expect(null);
            }
        }
        if (waiting != null && reply.hasProblem()) {
            waiting.completeExceptionally(SapwoodException.of(reply.getProblem()));
        } else if (waiting != null) {
            waiting.complete(reply);
        }
    }

    @Override
    public void lost(String reason, boolean wasSilent) {
        failAll((wasSilent ? Refusal.SILENT : Refusal.NOT_HELD).error(reason));
    }

    @Override
    Optional<SapwoodException> loss() {
        return Optional.ofNullable(loss);
    }

    @Override
    void end() {
        stream.end();
        failAll(ErrorCode.QUERY_CANCELLED.error("The request was cancelled."));
    }

    private void failAll(SapwoodException problem) {
        List<CompletableFuture<ReadReply>> waiting;
        synchronized (this) {
            ending = problem;
            waiting = List.copyOf(unanswered.values());
            unanswered.clear();
        }
        waiting.forEach(reply -> reply.completeExceptionally(problem));
    }
}
