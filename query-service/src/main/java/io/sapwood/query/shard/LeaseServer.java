package io.sapwood.query.shard;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.peer.Incoming;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.peer.ReadReply;
import io.sapwood.model.peer.ReadRequest;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.store.NodeStore;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The holder's side of a {@link RemoteLease}. Its state belongs to the stream's event loop. */
final class LeaseServer {
    /** A peer that is frozen or cut off must not keep a snapshot for ever. */
    private static final Duration LONGEST_IDLE = Duration.ofMinutes(5);

    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

    private final Incoming<ReadRequest, ReadReply> stream;
    private final HeldPartitions held;
    private final ShardTasks tasks;
    private final Context loop = Vertx.currentContext();
    private @Nullable LocalLease lease;
    private int unanswered;
    private long idleChecks;
    private boolean over;

    private LeaseServer(Incoming<ReadRequest, ReadReply> stream, HeldPartitions held, ShardTasks tasks) {
        this.stream = stream;
        this.held = held;
        this.tasks = tasks;
    }

    static void serve(Incoming<ReadRequest, ReadReply> stream, HeldPartitions held, ShardTasks tasks) {
        LeaseServer server = new LeaseServer(stream, held, tasks);
        Vertx vertx = server.loop.owner();
        long timer = vertx.setPeriodic(CHECK_INTERVAL.toMillis(), id -> server.checkUse());
        stream.onMessage(server::take);
        stream.whenOver(() -> {
            vertx.cancelTimer(timer);
            server.over = true;
            Optional.ofNullable(server.lease).ifPresent(Lease::close);
        });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The stream takes both outcomes.
    private void take(ReadRequest request) {
        if (over) {
            return;
        }
        unanswered++;
        CompletableFuture.completedFuture(request)
                .thenCompose(this::answer)
                .whenCompleteAsync(
                        (reply, failure) -> {
                            unanswered--;
                            idleChecks = 0;
                            stream.send((failure == null
                                            ? reply
                                            : ReadReply.newBuilder()
                                                    .setProblem(explain(failure).toProblem()))
                                    .setId(request.getId())
                                    .build());
                        },
                        this::onLoop);
    }

    private SapwoodException explain(Throwable failure) {
        return Optional.ofNullable(lease).flatMap(LocalLease::loss).orElseGet(() -> Call.explain(failure));
    }

    private CompletableFuture<ReadReply.Builder> answer(ReadRequest request) {
        ReadReply.Builder reply = ReadReply.newBuilder();
        if (lease == null) {
            return LocalLease.open(request.getOpen(), held, tasks)
                    .thenApplyAsync(this::opened, this::onLoop)
                    .thenApply(reply::setOpened);
        } else if (request.hasTask()) {
            ReadRequest.Task task = request.getTask();
            ShardWork.Kind kind = Stream.of(ShardWork.Kind.values())
                    .filter(known -> known.name().equals(task.getKind()))
                    .findAny()
                    .orElseThrow(() -> Refusal.NOT_HELD.error("it is of an earlier release"));
            return lease.ask(kind, task.getCollection(), task.getBody().toByteArray())
                    .thenApply(answer -> reply.setAnswer(UnsafeByteOperations.unsafeWrap(answer)));
        }
        return tasks.read(request.getPage(), lease.snapshot()).thenApply(page -> {
            ReadReply.Page.Builder sent = reply.getPageBuilder().setUntil(ByteString.copyFrom(page.until()));
            page.keys().forEach(key -> sent.addKeys(UnsafeByteOperations.unsafeWrap(key)));
            page.values().forEach(value -> sent.addValues(UnsafeByteOperations.unsafeWrap(value)));
            return reply;
        });
    }

    private ReadReply.Opened opened(LocalLease fresh) {
        ReadReply.Opened opened = ReadReply.Opened.newBuilder()
                .setStore(fresh.part().store())
                .setEvents(fresh.events())
                .setFormat(NodeStore.FORMAT)
                .build();
        if (over) {
            fresh.close();
        } else {
            lease = fresh;
        }
        return opened;
    }

    /** A store that has been given up or found damaged waits for its snapshots, and so only for those that are being read. */
    private void checkUse() {
        idleChecks = unanswered > 0 ? 0 : idleChecks + 1;
        boolean isWantedBack = lease != null
                && held.store(lease.part().partition())
                        .filter(lease.store()::equals)
                        .isEmpty();
        if (idleChecks > (isWantedBack ? 2 : LONGEST_IDLE.dividedBy(CHECK_INTERVAL))) {
            stream.end();
        }
    }

    private void onLoop(Runnable task) {
        loop.runOnContext(now -> task.run());
    }
}
