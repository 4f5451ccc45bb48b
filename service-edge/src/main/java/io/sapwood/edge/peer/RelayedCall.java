package io.sapwood.edge.peer;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.sapwood.edge.access.Right;
import io.sapwood.edge.access.Rights;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.HeldCall;
import io.sapwood.edge.call.Operation;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.peer.RelayReply;
import io.sapwood.model.peer.RelayRequest;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A client's call to another replica, which has passed it on with the client's rights. */
public final class RelayedCall extends HeldCall {
    /** What a read may depend on. */
    private static final List<String> HEADERS = List.of("If-Match", "If-None-Match", "Last-Event-ID");

    private static final List<String> MEDIA_TYPES = List.of("text/plain", "text/csv");

    private final RelayRequest request;
    private final Incoming<RelayRequest, RelayReply> stream;
    private final LongSupplier reached;

    /** @param reached gives the count of node events that reads here show */
    public RelayedCall(RelayRequest request, Incoming<RelayRequest, RelayReply> stream, LongSupplier reached) {
        super(
                Rights.of(request.getGrantsList()),
                Buffer.buffer(request.getBody().toByteArray()));
        this.request = request;
        this.stream = stream;
        this.reached = reached;
        stream.whenOver(this::clientLeft);
    }

    /** What the other replica sends for a call. The client's token travels only with a write, which ingest checks again. */
    public static RelayRequest.Builder describe(Operation operation, Call call, byte[] body) {
        RelayRequest.Builder request = RelayRequest.newBuilder()
                .setOperation(operation.rpc().getName())
                .addAllGrants(call.rights().grants())
                .setCollection(call.collection())
                .setName(operation.hasName() ? call.name() : "")
                .putAllParameters(call.parameters())
                .addAllPreferred(MEDIA_TYPES.stream().filter(call::prefers).toList())
                .setHeadOnly(!call.wantsBody())
                .setBody(ByteString.copyFrom(body));
        Stream.concat(
                        HEADERS.stream(),
                        operation.right() == Right.WRITE ? Stream.of("Authorization", "Idempotency-Key") : Stream.of())
                .forEach(name ->
                        Optional.ofNullable(call.header(name)).ifPresent(value -> request.putHeaders(name, value)));
        return request;
    }

    /** Gives the client a message of the reply. Completes when that has left. */
    public static Future<Void> deliver(RelayReply reply, Call client) {
        if (reply.hasHead()) {
            RelayReply.Head head = reply.getHead();
            client.head(new Head(
                    head.getStatus(),
                    head.getMediaType(),
                    head.hasVersion() ? OptionalLong.of(head.getVersion()) : OptionalLong.empty()));
        }
        if (reply.getEventsCount() > 0) {
            return client.send(reply.getEventsList().stream()
                    .map(event -> new Event(event.getType(), event.getId(), event.getJson()))
                    .toList());
        } else if (reply.hasProblem()) {
            client.fail(SapwoodException.of(reply.getProblem()));
        } else if (reply.hasReached()) {
            client.end(Buffer.buffer(reply.getPart().toByteArray()));
        } else {
            return client.write(Buffer.buffer(reply.getPart().toByteArray()));
        }
        return Future.succeededFuture();
    }

    @Override
    public String protocol() {
        return "peer";
    }

    @Override
    public String collection() {
        return request.getCollection();
    }

    @Override
    public String name() {
        return request.getName();
    }

    @Override
    public @Nullable String header(String name) {
        return request.getHeadersMap().get(name);
    }

    @Override
    public Map<String, String> parameters() {
        return request.getParametersMap();
    }

    @Override
    public boolean prefers(String mediaType) {
        return request.getPreferredList().contains(mediaType);
    }

    @Override
    public boolean wantsBody() {
        return !request.getHeadOnly();
    }

    @Override
    public Optional<Duration> timeout() {
        return Optional.of(Duration.ofMillis(request.getDemand().getTimeoutMs()));
    }

    @Override
    protected Future<Void> send(Head head, Buffer part) {
        return stream.send(part(head, part).build());
    }

    @Override
    protected Future<Void> sendEvents(List<Event> events) {
        RelayReply.Builder reply = RelayReply.newBuilder();
        events.forEach(event ->
                reply.addEventsBuilder().setType(event.type()).setId(event.id()).setJson(event.json()));
        return stream.send(reply.build());
    }

    @Override
    protected void sendLast(Head head, Buffer last) {
        stream.send(part(head, last).setReached(reached.getAsLong()).build());
    }

    @Override
    protected void sendProblem(SapwoodException problem) {
        stream.send(RelayReply.newBuilder().setProblem(problem.toProblem()).build());
    }

    @Override
    protected void reset() {
        stream.end();
    }

    private static RelayReply.Builder part(Head head, Buffer part) {
        RelayReply.Builder reply = RelayReply.newBuilder().setPart(UnsafeByteOperations.unsafeWrap(part.getBytes()));
        head.version()
                .ifPresent(reply.getHeadBuilder().setStatus(head.status()).setMediaType(head.mediaType())::setVersion);
        return reply;
    }
}
