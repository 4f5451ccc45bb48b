package io.sapwood.query.shard;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.edge.Endpoints;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.peer.Incoming;
import io.sapwood.edge.peer.Peers;
import io.sapwood.edge.peer.RelayedCall;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import io.sapwood.model.peer.RelayReply;
import io.sapwood.model.peer.RelayRequest;
import io.sapwood.query.route.Reads;
import java.util.EnumSet;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Sends a read that needs one partition whole to a replica that holds it, and answers those that its peers send here. */
final class Relay implements Endpoints.Dispatcher {
    private static final Set<Operation> ON_ONE_DOCUMENT = EnumSet.of(
            Operation.GET_DOCUMENT,
            Operation.LABELS,
            Operation.NODES,
            Operation.LIST_VERSIONS,
            Operation.DIFF,
            Operation.SEARCH,
            Operation.JOIN);

    private final ShardedReplica replica;
    private final HeldPartitions held;
    private final Holders holders;
    private final Peers peers;
    private final Set<Call> subscribers = ConcurrentHashMap.newKeySet();

    Relay(ShardedReplica replica, HeldPartitions held, Holders holders, Peers peers) {
        this.replica = replica;
        this.held = held;
        this.holders = holders;
        this.peers = peers;
    }

    @Override
    public void dispatch(Operation operation, Call call, Consumer<Call> handler) {
        if (call instanceof RelayedCall
                || !operation.hasCollection()
                || operation.isIngested()
                || operation == Operation.DELETE_VIEW) {
            handler.accept(call);
            return;
        }
        CompletableFuture<byte[]> body = operation.body() == Operation.Body.NONE
                ? CompletableFuture.completedFuture(new byte[0])
                : Reads.body(call);
        Reads.answerFailure(call, body.thenCompose(bytes -> {
            JsonNode fields = operation.body() == Operation.Body.NONE
                    ? Json.MAPPER.valueToTree(call.parameters())
                    : Json.parse(bytes);
            Token after = fields.path("after").isTextual()
                    ? replica.checked(Token.parse(fields.get("after").asText()))
                    : Token.START;
            return onLoop(call, replica.knows(after)).thenRun(() -> {
                Shards shards = replica.shards(replica.collection(call.collection()));
                OptionalInt partition = partitionFor(operation, call, fields, shards);
                if (partition.isEmpty() || held.serves(partition.getAsInt())) {
                    handler.accept(call);
                    return;
                }
                if (operation == Operation.CHANGES || operation == Operation.WATCH) {
                    subscribers.add(call);
                    call.whenOver(status -> subscribers.remove(call));
                }
                new RelayedRequest(
                                call,
                                RelayedCall.describe(operation, call, bytes),
                                peers,
                                holders,
                                () -> holders.ask(
                                        partition.getAsInt(),
                                        after,
                                        () -> Holders.describe(shards, partition.getAsInt())))
                        .start();
            });
        }));
    }

    /** Empty if the call needs several. A collection's SQL tables lie with its first shard. */
    private static OptionalInt partitionFor(Operation operation, Call call, JsonNode fields, Shards shards) {
        if (!shards.areSpread()
                || operation == Operation.SQL
                || operation == Operation.PUT_VIEW
                || fields.path("engine").asText().equals("sql")) {
            return shards.all().findFirst();
        }
        String document =
                operation.hasName() ? call.name() : fields.path("document").textValue();
        return ON_ONE_DOCUMENT.contains(operation) && document != null && !fields.hasNonNull("at")
                ? OptionalInt.of(shards.of(document))
                : OptionalInt.empty();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The stream takes both outcomes.
    void answer(Incoming<RelayRequest, RelayReply> stream, Endpoints endpoints) {
        stream.onMessage(request -> {
            int partition = request.getDemand().getPartition();
            RelayedCall call = new RelayedCall(request, stream, () -> held.events(partition));
            onLoop(call, held.meet(request.getDemand())).whenComplete((met, failure) -> {
                if (failure == null) {
                    endpoints.answer(request.getOperation(), call);
                } else {
                    call.fail(failure);
                }
            });
        });
    }

    private static CompletableFuture<Void> onLoop(Call call, CompletableFuture<Void> future) {
        return future.isDone()
                ? future
                : future.whenCompleteAsync(
                        (done, failure) -> {}, task -> call.loop().runOnContext(now -> task.run()));
    }

    void dismiss() {
        subscribers.forEach(call -> call.fail(ErrorCode.UNAVAILABLE.error("The server is stopping.")));
    }
}
