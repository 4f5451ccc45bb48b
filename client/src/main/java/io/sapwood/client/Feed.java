package io.sapwood.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * Events as they happen. If the connection is lost, the feed connects again and goes on after its last event, so none is missed
 * or repeated. It holds a connection until it is closed. One thread reads it, and any may close it.
 */
public final class Feed<E extends Event> implements Iterable<E>, AutoCloseable {
    /** The server marks the place every 15 s, but may first wait 60 s for a token. A connection that is silent for longer is dead. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(75);

    interface Decoder<E> {
        E decode(String type, String id, Json data);
    }

    /** A server-sent event. One without a type only marks the place. */
    private record Message(String type, String id, String data) {}

    private final Retries retries;
    private final Request request;
    private final Decoder<E> decoder;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Backoff backoff = new Backoff(closed);
    private volatile Reply reply;
    private volatile String position;
    private @Nullable BufferedReader lines;
    private @Nullable Message first;

    /** Without a position it waits for the first message, by which the server has fixed where the feed starts. */
    Feed(Retries retries, Request request, @Nullable String from, Decoder<E> decoder) {
        this.retries = new Retries(retries.transport(), LONGEST_SILENCE, retries.whileBusy(), retries.whileAway());
        this.request = request.header("Last-Event-ID", from);
        this.decoder = decoder;
        position = Objects.requireNonNullElse(from, "");
        reply = this.retries.send(request, opened -> opened);
        lines = new BufferedReader(new InputStreamReader(reply, UTF_8));
        if (from == null) {
            first = read(lines);
            position = first.type().isEmpty() ? first.id() : "";
        }
    }

    /**
     * Waits for the next event. It is empty once the feed is closed. If the server stays away for longer than the client
     * retries, or ends the feed with a problem, this closes the feed and throws {@link Failure}.
     */
    public Optional<E> next() {
        while (closed.getCount() > 0) {
            try {
                Message message = first != null ? first : read(lines != null ? lines : reconnect());
                first = null;
                E event = message.type().isEmpty() ? null : decoder.decode(message.type(), message.id(), data(message));
                position = message.id().isEmpty() ? position : message.id();
                backoff.reset();
                if (event != null) {
                    return Optional.of(event);
                }
            } catch (Failure failure) {
                lines = null;
                boolean passing = Retries.isPassing(failure) || failure.code().equals("timeout");
                if (!(passing && backoff.pause(retries.whileAway(), 0)) && closed.getCount() > 0) {
                    close();
                    throw failure;
                }
            }
        }
        return Optional.empty();
    }

    /** The events until the feed is closed. */
    @Override
    public Iterator<E> iterator() {
        return new Lookahead<>(() -> next().orElse(null));
    }

    /**
     * Where a new feed would go on: after the last event that was given out. Any thread may ask. It is empty for a standing
     * query before its first event.
     */
    public String position() {
        return position;
    }

    /** Ends the feed, also for a thread that waits for an event. */
    @Override
    public void close() {
        closed.countDown();
        reply.close();
    }

    private BufferedReader reconnect() {
        request.header("Last-Event-ID", position.isEmpty() ? null : position);
        reply = retries.transport().send(request, LONGEST_SILENCE).successful();
        if (closed.getCount() == 0) {
            reply.close();
        }
        lines = new BufferedReader(new InputStreamReader(reply, UTF_8));
        return lines;
    }

    /** If it throws, the reply is closed. */
    private Message read(BufferedReader from) {
        Map<String, String> fields = new HashMap<>();
        try {
            for (String line = from.readLine(); line != null; line = from.readLine()) {
                int colon = line.indexOf(": ");
                if (colon > 0) {
                    fields.put(line.substring(0, colon), line.substring(colon + 2));
                } else if (line.isEmpty() && !fields.isEmpty()) {
                    return checked(new Message(
                            fields.getOrDefault("event", ""),
                            fields.getOrDefault("id", ""),
                            fields.getOrDefault("data", "{}")));
                }
            }
            throw new IOException("The events have ended");
        } catch (IOException e) {
            throw reply.broken(e);
        }
    }

    private Message checked(Message message) {
        if (message.type().equals("problem")) {
            reply.close();
            throw Failure.of(data(message));
        }
        return message;
    }

    private Json data(Message message) {
        try {
            return Json.parse(message.data());
        } catch (IOException e) {
            throw reply.broken(e);
        }
    }
}
