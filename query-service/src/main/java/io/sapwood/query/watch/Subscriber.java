package io.sapwood.query.watch;

import io.sapwood.edge.call.Call;
import java.time.Duration;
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
    private volatile long activeNanos = System.nanoTime();

    Subscriber(Call call, Executor threads) {
        this.call = call;
        this.threads = threads;
    }

    /** The events that follow those given before; none if there are none yet. Called by one thread at a time. */
    abstract List<Call.Event> next();

    /** The id of where the subscriber stands. */
    abstract String id();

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
                call.send(events).onSuccess(sent -> done(true));
            }
        } catch (RuntimeException e) {
            call.fail(e);
        }
    }

    private synchronized void done(boolean sent) {
        busy = false;
        if (sent || wanted) {
            wake();
        }
    }
}
