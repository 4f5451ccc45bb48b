package io.sapwood.query.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.engine.Cancellation;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.http.Addresses;
import io.sapwood.model.http.Replies;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import io.sapwood.query.replica.Replica;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jboss.threads.EnhancedQueueExecutor;
import org.jspecify.annotations.Nullable;

/** Runs read requests off the event loop, each on one snapshot, and streams their replies. */
public final class Reads implements AutoCloseable {
    private static final int MAX_WAITING = 1_000;
    private static final int MAX_BODY_BYTES = 4 << 20;

    /** Saxon recurses over queries and over constructed trees. A stack costs only what is touched of it. */
    private static final long STACK_BYTES = 32 << 20;

    private final Replica replica;
    private final ExecutorService threads;
    private final Set<Cancellation> running = ConcurrentHashMap.newKeySet();

    /** What a request reads from and writes to. The reply is JSON unless the reader sets another type before writing. */
    record Read(CollectionInfo info, StoredCollection collection, OutputStream out, Cancellation cancellation) {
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
        AtomicInteger count = new AtomicInteger();
        // Unlike the JDK's pools, this one hands work to the thread that ran last, whose stack and caches are warm.
        threads = new EnhancedQueueExecutor.Builder()
                .setCorePoolSize(threadCount)
                .setMaximumPoolSize(threadCount)
                .setMaximumQueueSize(MAX_WAITING)
                .setRegisterMBean(false)
                .setThreadFactory(
                        task -> new Thread(null, task, "sapwood-read-" + count.incrementAndGet(), STACK_BYTES))
                .build();
    }

    Catalog catalog() {
        return replica.catalog();
    }

    /** Reads the request's JSON body, and hands it on. A failure of either becomes the reply. */
    void withBody(RoutingContext context, Consumer<JsonNode> handler) {
        HttpServerRequest request = context.request();
        if ("100-continue".equalsIgnoreCase(request.getHeader(HttpHeaders.EXPECT))) {
            context.response().writeContinue();
        }
        Buffer body = Buffer.buffer();
        request.handler(chunk -> body.appendBuffer(body.length() > MAX_BODY_BYTES ? Buffer.buffer() : chunk));
        request.endHandler(ended -> {
            try {
                if (body.length() > MAX_BODY_BYTES) {
                    throw ErrorCode.LIMIT_EXCEEDED.error(
                            "A read request may be up to " + (MAX_BODY_BYTES >> 20) + " MiB long.");
                }
                handler.accept(Json.parse(body.getBytes()));
            } catch (RuntimeException e) {
                Replies.problem(context, e);
            }
        });
        request.resume();
    }

    /** Reads the collection in the request's path, once the replica has reached the token. */
    void collection(RoutingContext context, @Nullable String after, Reader reader) {
        String name = Addresses.collection(context);
        snapshot(context, after, (snapshot, out, cancellation) -> {
            CollectionInfo info = catalog().require(name);
            reader.read(new Read(info, snapshot.collection(info.id()), out, cancellation));
        });
    }

    void snapshot(RoutingContext context, @Nullable String after, SnapshotReader reader) {
        Cancellation cancellation = new Cancellation();
        ResponseStream out = new ResponseStream(context.response(), cancellation);
        context.addEndHandler(ended -> cancellation.cancel());
        context.response().putHeader(HttpHeaders.CONTENT_TYPE, "application/json");
        CompletableFuture<Void> reached =
                after == null ? CompletableFuture.completedFuture(null) : replica.visible(Token.parse(after));
        reached.thenRunAsync(() -> run(reader, out, cancellation), threads).exceptionally(failure -> {
            if (failure.getCause() instanceof UncheckedIOException) {
                context.response().reset();
            } else {
                Replies.problem(
                        context,
                        failure.getCause() instanceof RejectedExecutionException
                                ? ErrorCode.TOO_MANY_REQUESTS.error("Too many reads are waiting. Try again shortly.")
                                : failure);
            }
            return null;
        });
    }

    private void run(SnapshotReader reader, ResponseStream out, Cancellation cancellation) {
        running.add(cancellation);
        try (Snapshot snapshot = replica.snapshot()) {
            reader.read(snapshot, out, cancellation);
            out.finish();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            running.remove(cancellation);
        }
    }

    /** Stops the reads under way, which the replica then waits for. */
    @Override
    public void close() {
        threads.shutdownNow();
        running.forEach(Cancellation::cancel);
    }
}
