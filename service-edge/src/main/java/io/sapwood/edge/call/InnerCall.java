package io.sapwood.edge.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.api.v1.Event;
import io.sapwood.edge.access.AccessControl;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A call that the server makes for the caller of another. Its body and its reply are JSON, and whole. */
public final class InnerCall extends HeldCall {
    private static final Set<String> PASSED_ON = Set.of("Authorization", "Idempotency-Key");

    private final Call caller;
    private final String name;

    private final CompletableFuture<JsonNode> reply = new CompletableFuture<>();

    /** @param name that of the document or resource, if the operation is on one */
    public InnerCall(Call caller, String name, JsonNode body) {
        super(caller.rights(), Buffer.buffer(Json.ascii(body)));
        this.name = name;
        this.caller = caller;
    }

    public CompletableFuture<JsonNode> reply() {
        return reply;
    }

    @Override
    public String protocol() {
        return caller.protocol();
    }

    @Override
    public String collection() {
        return caller.collection();
    }

    @Override
    public String name() {
        return name;
    }

    /** Only an application's own call takes a token as a password. */
    @Override
    public @Nullable String header(String name) {
        String value = PASSED_ON.contains(name) ? caller.header(name) : null;
        return value != null && name.equals("Authorization") ? AccessControl.asBearer(value) : value;
    }

    @Override
    public Map<String, String> parameters() {
        return Map.of();
    }

    @Override
    protected void sendLast(Head head, Buffer last) {
        reply.complete(Json.parse(last.getBytes()));
    }

    @Override
    protected void sendProblem(SapwoodException problem) {
        reply.completeExceptionally(problem);
    }

    @Override
    protected Future<Void> send(Head head, Buffer part) {
        throw new UnsupportedOperationException("An inner call is answered at once");
    }

    @Override
    protected Future<Void> sendEvents(List<Event> events) {
        throw new UnsupportedOperationException("An inner call has no events");
    }

    @Override
    protected void reset() {
        reply.cancel(false);
    }
}
