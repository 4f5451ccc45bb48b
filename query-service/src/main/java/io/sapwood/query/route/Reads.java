package io.sapwood.query.route;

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
import io.sapwood.query.replica.Reading;
import io.sapwood.query.replica.Replica;
import io.sapwood.query.replica.ShardWork;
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

    public static final Duration CLIENT_PATIENCE = Duration.ofSeconds(60);

    private static final int MAX_WAITING = 1_000;
    private static final int MAX_BODY_BYTES = 4 << 20;

    /** The watchdog notices within its tick, so this and one tick is the longest that a wrong guess holds the event loop. */
    private static final Duration EVENT_LOOP_PATIENCE = Duration.ofMillis(5);

    private final Replica replica;
    private final QuickQueries quickQueries = new QuickQueries();
    private final Workers threads;
    private final Set<Cancellation> running = ConcurrentHashMap.newKeySet();

    /** What a request reads from and writes to. The reply is JSON unless the reader sets another type before writing.
     *
     * @param shards null if all that is read lies in one store here
     */
    record Read(
            CollectionInfo info,
            Snapshot snapshot,
            StoredCollection collection,
            Neighbours neighbours,
            @Nullable ShardWork shards,
            OutputStream out,
            Cancellation cancellation) {
        /** The shards know only the present. */
        Read of(StoredCollection past) {
            return new Read(info, snapshot, past, neighbours, null, out, cancellation);
        }

        Subject subject() {
            ShardWork work = shards;
            return new Subject(
                    collection,
                    info.settings(),
                    info.library(),
                    neighbours,
                    work == null ? null : task -> work.ask(ShardWork.Kind.QUERY, task));
        }

        void send(Object json) throws IOException {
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

    interface AnyReader {
        void read(Reading reading, OutputStream out, Cancellation cancellation) throws IOException;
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
        answerFailure(call, body(call).thenAccept(handler));
    }

    /** A read's whole body, within its limits. */
    public static CompletableFuture<byte[]> body(Call call) {
        return call.wholeBody(MAX_BODY_BYTES, CLIENT_PATIENCE);
    }

    /** Reads the call's collection, once the replica has reached the token. */
    void collection(Call call, @Nullable String after, Reader reader) {
        start(
                call,
                after,
                call.collection(),
                null,
                (reading, out, cancellation) -> reader.read(read(call, reading, null, out, cancellation)));
    }

    /** As {@link #collectionAt}, for a reader that needs only one document, if that is given. */
    void document(Call call, @Nullable String after, @Nullable String at, @Nullable String document, Reader reader) {
        if (at != null) {
            collectionAt(call, after, at, reader);
        } else {
            start(
                    call,
                    after,
                    call.collection(),
                    document,
                    (reading, out, cancellation) -> reader.read(read(call, reading, document, out, cancellation)));
        }
    }

    private Read read(
            Call call, Reading reading, @Nullable String document, OutputStream out, Cancellation cancellation) {
        CollectionInfo info = replica.collection(call.collection());
        Snapshot snapshot = document == null ? reading.snapshot(info) : reading.snapshot(info, document);
        return new Read(
                info,
                snapshot,
                snapshot.collection(info.id()),
                neighbours(call, reading),
                document == null ? reading.shards(info) : null,
                out,
                cancellation);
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
            quickQueries.took(kind, Duration.ofNanos(System.nanoTime() - started));
        };
        if (!quickQueries.isQuick(kind) || !answeredAtOnce(call, after, kind, timed)) {
            collection(call, after, timed);
        }
    }

    /** After any failure nothing has been sent. If it is the request's own, the second run meets it again. */
    private boolean answeredAtOnce(Call call, @Nullable String after, Object kind, Reader reader) {
        Token token = token(after);
        Cancellation cancellation = new Cancellation(EVENT_LOOP_PATIENCE);
        ShortReply reply = new ShortReply();
        try (Reading reading = replica.reading(token, cancellation)) {
            if (!reading.isAtHand(call.collection())) {
                return false;
            }
            reader.read(read(call, reading, null, reply, cancellation));
            reading.requireWhole();
        } catch (IOException | RuntimeException e) {
            quickQueries.overran(kind);
            return false;
        }
        call.end(reply.bytes());
        return true;
    }

    private Neighbours neighbours(Call call, Reading reading) {
        return name -> {
            call.rights().require(Right.READ, name);
            CollectionInfo other = replica.collection(name);
            return new Neighbours.Neighbour(reading.snapshot(other).collection(other.id()), other.settings());
        };
    }

    /** The call's collection as it is now. */
    CollectionInfo collection(Call call) {
        return replica.collection(call.collection());
    }

    /** Hands over the call's collection, once the replica has reached the token. */
    void reached(Call call, @Nullable String token, Consumer<CollectionInfo> handler) {
        String name = call.collection();
        Reading reading = replica.reading(token(token), new Cancellation());
        answerFailure(
                call,
                reading.reach(name, null)
                        .whenComplete((reached, failure) -> reading.close())
                        .thenRunAsync(() -> handler.accept(replica.collection(name)), threads));
    }

    /** Reads whatever the reader asks for, once the replica has reached the token. */
    void anything(Call call, @Nullable String after, AnyReader reader) {
        start(call, after, null, null, reader);
    }

    private Token token(@Nullable String text) {
        return text == null ? Token.START : replica.checked(Token.parse(text));
    }

    private void start(
            Call call,
            @Nullable String after,
            @Nullable String collection,
            @Nullable String document,
            AnyReader reader) {
        Token token = token(after);
        Cancellation cancellation = new Cancellation();
        call.timeout().ifPresent(cancellation::limitedTo);
        call.whenOver(status -> cancellation.cancel());
        Reading first = replica.reading(token, cancellation);
        answerFailure(
                call,
                first.reach(collection, document)
                        .thenRunAsync(
                                () -> {
                                    Reading reading = first;
                                    for (int left = Replica.MAX_ATTEMPTS - 1;
                                            !run(call, reader, reading, cancellation, left > 0);
                                            left--) {
                                        reading = replica.reading(token, cancellation);
                                    }
                                },
                                threads)
                        .whenComplete((done, failure) -> first.close()));
    }

    /** False if it has lost a peer before anything was sent, and is to be run again. */
    private boolean run(Call call, AnyReader reader, Reading reading, Cancellation cancellation, boolean mayRepeat) {
        ResponseStream out = new ResponseStream(call, cancellation, threads);
        running.add(cancellation);
        try (reading) {
            reader.read(reading, out, cancellation);
            reading.requireWhole();
            out.finish();
            return true;
        } catch (IOException e) {
            throw ErrorCode.QUERY_CANCELLED.error("The reply could not be sent: " + e.getMessage());
        } catch (RuntimeException e) {
            if (reading.loss().isPresent() && mayRepeat && !call.isStreaming()) {
                return false;
            }
            throw reading.loss().isPresent() ? reading.loss().get() : replica.isReady() ? e : Replica.notReady();
        } finally {
            out.leaveSeat();
            running.remove(cancellation);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The call takes the failure.
    public static void answerFailure(Call call, CompletableFuture<Void> work) {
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
