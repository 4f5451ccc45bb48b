package io.sapwood.query.route;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.edge.access.Right;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Workers;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.Subject;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import io.sapwood.query.history.PointInTime;
import io.sapwood.query.history.Timeline;
import io.sapwood.query.replica.Replica;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs read requests, each on one snapshot, and streams their replies. Only the quickest stay on the event loop. */
public final class Reads implements AutoCloseable {
    /** So many replies may be longer than a chunk, and so may have to wait for their clients. */
    static final int MAX_LONG_REPLIES = 256;

    static final Duration CLIENT_PATIENCE = Duration.ofSeconds(60);

    private static final int MAX_WAITING = 1_000;
    private static final int MAX_BODY_BYTES = 4 << 20;

    /** The watchdog notices within its tick, so this and one tick is the longest that a wrong guess holds the event loop. */
    private static final Duration EVENT_LOOP_PATIENCE = Duration.ofMillis(5);

    private final Replica replica;
    private final Paces paces = new Paces();
    private final Workers threads;
    private final Set<Cancellation> running = ConcurrentHashMap.newKeySet();

    /** What a request reads from and writes to. The reply is JSON unless the reader sets another type before writing. */
    record Read(
            CollectionInfo info,
            Snapshot snapshot,
            StoredCollection collection,
            Neighbours neighbours,
            OutputStream out,
            Cancellation cancellation) {
        Read(
                CollectionInfo info,
                Snapshot snapshot,
                Neighbours neighbours,
                OutputStream out,
                Cancellation cancellation) {
            this(info, snapshot, snapshot.collection(info.id()), neighbours, out, cancellation);
        }

        Read of(StoredCollection past) {
            return new Read(info, snapshot, past, neighbours, out, cancellation);
        }

        Subject subject() {
            return new Subject(collection(), info.settings(), info.library(), neighbours);
        }

        void send(JsonNode json) throws IOException {
            Json.MAPPER
                    .writer()
                    .without(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
                    .writeValue(out, json);
            out.write('\n');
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
        threads = new Workers(threadCount, MAX_LONG_REPLIES, MAX_WAITING, QueryEngine.threads("sapwood-read-"));
    }

    /** The collections that the caller may read here. */
    Stream<CollectionInfo> collections(Call call) {
        return replica.collections().filter(info -> call.rights().allow(Right.READ, info.name()));
    }

    /** Reads the request's JSON body, and hands it on. A failure of either becomes the reply. */
    void withBody(Call call, Consumer<JsonNode> handler) {
        withBytes(call, body -> handler.accept(Json.parse(body)));
    }

    void withBytes(Call call, Consumer<byte[]> handler) {
        answerFailure(call, call.wholeBody(MAX_BODY_BYTES, CLIENT_PATIENCE).thenAccept(handler));
    }

    /** Reads the call's collection, once the replica has reached the token. */
    void collection(Call call, @Nullable String after, Reader reader) {
        String name = call.collection();
        snapshot(call, after, (snapshot, out, cancellation) -> {
            CollectionInfo info = replica.collection(name);
            reader.read(new Read(info, snapshot, neighbours(call, snapshot), out, cancellation));
        });
    }

    /** Likewise as the collection was {@code at} a token or a time, if one is given. */
    void collectionAt(Call call, @Nullable String after, @Nullable String at, Reader reader) {
        if (at == null) {
            collection(call, after, reader);
            return;
        }
        PointInTime point = PointInTime.parse(at);
        collection(
                call,
                point.needs(after),
                read -> reader.read(read.of(timeline(read).at(point))));
    }

    Timeline timeline(Read read) {
        return new Timeline(read.snapshot(), replica.shards(read.info()));
    }

    /**
     * As {@link #collection}, for a reader that waits for nothing and may be run twice. If its kind has been quick of late,
     * it is first tried on this thread, which spares two switches between threads.
     *
     * @param kind equal for reads that are likely to take equally long
     */
    void collectionByPace(Call call, @Nullable String after, Object kind, Reader reader) {
        Reader timed = read -> {
            long started = System.nanoTime();
            reader.read(read);
            paces.took(kind, Duration.ofNanos(System.nanoTime() - started));
        };
        if (!paces.isQuick(kind) || !answeredAtOnce(call, after, kind, timed)) {
            collection(call, after, timed);
        }
    }

    /** After any failure nothing has been sent. If it is the request's own, the second run meets it again. */
    private boolean answeredAtOnce(Call call, @Nullable String after, Object kind, Reader reader) {
        if (after != null && !replica.shows(Token.parse(after))) {
            return false;
        }
        ShortReply reply = new ShortReply();
        try (Snapshot snapshot = replica.snapshot()) {
            CollectionInfo info = replica.collection(call.collection());
            reader.read(
                    new Read(info, snapshot, neighbours(call, snapshot), reply, new Cancellation(EVENT_LOOP_PATIENCE)));
        } catch (IOException | RuntimeException e) {
            paces.overran(kind);
            return false;
        }
        call.end(reply.bytes());
        return true;
    }

    private Neighbours neighbours(Call call, Snapshot snapshot) {
        return name -> {
            call.rights().require(Right.READ, name);
            CollectionInfo other = replica.collection(name);
            return new Neighbours.Neighbour(snapshot.collection(other.id()), other.settings());
        };
    }

    /** The call's collection as it is now. */
    CollectionInfo collection(Call call) {
        return replica.collection(call.collection());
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
                                () -> run(reader, new ResponseStream(call, cancellation, threads), cancellation),
                                threads));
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
            out.leaveSeat();
            running.remove(cancellation);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The call takes the failure.
    static void answerFailure(Call call, CompletableFuture<Void> work) {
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
        threads.stop(Duration.ZERO);
        running.forEach(Cancellation::cancel);
    }
}
