package io.sapwood.query.watch;

import io.sapwood.edge.call.Call;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Executor;

/** A call that is sent events, one batch at a time. What it has not taken yet stays where it comes from. */
abstract class Subscriber {
    private static final Duration HEARTBEAT = Duration.ofSeconds(15);
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    final Call call;
    private final Executor threads;
    private boolean busy;
    private boolean wanted;
    private volatile long unsentBytes;
    private volatile long activeNanos = System.nanoTime();

    Subscriber(Call call, Executor threads) {
        this.call = call;
        this.threads = threads;
    }

    /** The events that follow those given before; none if there are none yet. Called by one thread at a time. */
    abstract List<Call.Event> next();

    /** The id of where the subscriber stands. */
    abstract String id();

    /** Breaks off those that have kept their events waiting longest, until the events of all fit in so many bytes. */
    static void cutSlowest(Collection<Subscriber> subscribers, long maxBytes) {
        record Backlog(Subscriber subscriber, long bytes, long sinceNanos) {}
        List<Backlog> backlogs = subscribers.stream()
                .filter(subscriber -> subscriber.unsentBytes > 0)
                .map(subscriber -> new Backlog(subscriber, subscriber.unsentBytes, subscriber.activeNanos))
                .sorted(Comparator.comparingLong(Backlog::sinceNanos).reversed())
                .toList();
        long bytes = 0;
        for (Backlog backlog : backlogs) {
            bytes += backlog.bytes();
            if (bytes > maxBytes) {
                backlog.subscriber().call.abort();
            }
        }
    }

    /** Says that there may be more. Never blocks. */
    final synchronized void wake() {
        wanted = true;
        if (!busy) {
            busy = true;
            threads.execute(this::send);
        }
    }

    /** Keeps a quiet connection alive, and ends one whose client has stopped reading. */
    final synchronized void checkPulse() {
        long quietNanos = System.nanoTime() - activeNanos;
        if (busy && quietNanos > PATIENCE.toNanos()) {
            call.abort();
        } else if (!busy && quietNanos > HEARTBEAT.toNanos()) {
            wake();
        }
    }

    private void send() {
        synchronized (this) {
            wanted = false;
        }
        try {
            List<Call.Event> events = next();
            if (events.isEmpty() && System.nanoTime() - activeNanos > HEARTBEAT.toNanos()) {
                events = List.of(Call.Event.mark(id()));
            }
            if (events.isEmpty()) {
                done(false);
            } else {
                activeNanos = System.nanoTime();
                unsentBytes = events.stream()
                        .mapToLong(event -> event.json().length())
                        .sum();
                call.send(events).onSuccess(sent -> done(true));
            }
        } catch (RuntimeException e) {
            call.fail(e);
        }
    }

    private synchronized void done(boolean sent) {
        busy = false;
        unsentBytes = 0;
        if (sent || wanted) {
            wake();
        }
    }
}
