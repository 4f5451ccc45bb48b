package io.sapwood.query.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.edge.access.Right;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import io.sapwood.query.replica.Replica;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jboss.threads.EnhancedQueueExecutor;
import org.jspecify.annotations.Nullable;

/** Runs read requests off the event loop, each on one snapshot, and streams their replies. */
public final class Reads implements AutoCloseable {
    private static final int MAX_WAITING = 1_000;
    private static final int MAX_BODY_BYTES = 4 << 20;

    private final Replica replica;
    private final ExecutorService threads;
    private final Set<Cancellation> running = ConcurrentHashMap.newKeySet();

    /** What a request reads from and writes to. The reply is JSON unless the reader sets another type before writing. */
    record Read(CollectionInfo info, Snapshot snapshot, OutputStream out, Cancellation cancellation) {
        StoredCollection collection() {
            return snapshot.collection(info.id());
        }

        void send(JsonNode json) throws IOException {
            out.write((json + "\n").getBytes(UTF_8));
        }
    }

    interface Reader {
        void read(Read read) throws IOException;
    }

    interface SnapshotReader {
        void read(Snapshot snapshot, OutputStream out, Cancellation cancellation) throws IOException;
    }

    public Reads(Replica replica, int threadCount) {
        this.replica = replica;
        // Unlike the JDK's pools, this one hands work to the thread that ran last, whose stack and caches are warm.
        threads = new EnhancedQueueExecutor.Builder()
                .setCorePoolSize(threadCount)
                .setMaximumPoolSize(threadCount)
                .setMaximumQueueSize(MAX_WAITING)
                .setRegisterMBean(false)
                .setThreadFactory(QueryEngine.threads("sapwood-read-"))
                .build();
    }

    /** The collections that the caller may read here. */
    Stream<CollectionInfo> collections(Call call) {
        return replica.collections().filter(info -> call.rights().allow(Right.READ, info.name()));
    }

    /** Reads the request's JSON body, and hands it on. A failure of either becomes the reply. */
    void withBody(Call call, Consumer<JsonNode> handler) {
        answerFailure(call, call.wholeBody(MAX_BODY_BYTES).thenAccept(body -> handler.accept(Json.parse(body))));
    }

    /** Reads the call's collection, once the replica has reached the token. */
    void collection(Call call, @Nullable String after, Reader reader) {
        String name = call.collection();
        snapshot(call, after, (snapshot, out, cancellation) -> {
            CollectionInfo info = replica.collection(name);
            reader.read(new Read(info, snapshot, out, cancellation));
        });
    }

    /** Hands over the call's collection, once the replica has reached the token. */
    void reached(Call call, @Nullable String token, Consumer<CollectionInfo> handler) {
        String name = call.collection();
        answerFailure(call, visible(token).thenRunAsync(() -> handler.accept(replica.collection(name)), threads));
    }

    private CompletableFuture<Void> visible(@Nullable String token) {
        return token == null ? completedFuture(null) : replica.visible(Token.parse(token));
    }

    void snapshot(Call call, @Nullable String after, SnapshotReader reader) {
        Cancellation cancellation = new Cancellation();
        call.whenOver(status -> cancellation.cancel());
        answerFailure(
                call,
                visible(after)
                        .thenRunAsync(
                                () -> run(reader, new ResponseStream(call, cancellation), cancellation), threads));
    }

    private void run(SnapshotReader reader, ResponseStream out, Cancellation cancellation) {
        running.add(cancellation);
        try (Snapshot snapshot = replica.snapshot()) {
            reader.read(snapshot, out, cancellation);
            out.finish();
        } catch (IOException e) {
            throw ErrorCode.QUERY_CANCELLED.error("The reply could not be sent: " + e.getMessage());
        } catch (RuntimeException e) {
            throw replica.isReady() ? e : Replica.notReady();
        } finally {
            running.remove(cancellation);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The call takes the failure.
    private static void answerFailure(Call call, CompletableFuture<Void> work) {
        work.exceptionally(failure -> {
            call.fail(
                    failure.getCause() instanceof RejectedExecutionException
                            ? ErrorCode.TOO_MANY_REQUESTS.error("Too many reads are waiting. Try again shortly.")
                            : failure);
            return null;
        });
    }

    /** Stops the reads under way, which the replica then waits for. */
    @Override
    public void close() {
        threads.shutdownNow();
        running.forEach(Cancellation::cancel);
    }
}
