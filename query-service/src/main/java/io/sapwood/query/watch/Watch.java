package io.sapwood.query.watch;

import io.sapwood.edge.call.Call;
import io.sapwood.engine.watch.Delta;
import io.sapwood.engine.watch.ResultItem;
import io.sapwood.engine.watch.StandingQuery;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.SapwoodException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One standing query, shared by all who ask for it: its result, and its recent deltas. Safe for any thread. */
final class Watch {
    /** A subscriber that is further behind than these deltas gets a snapshot. */
    private static final int MAX_DELTA_CHARS = 1 << 20;

    /** About what an item or a delta takes beside its text. */
    private static final int OVERHEAD_BYTES = 100;

    /** A delta, and the id of the state that it applies to. */
    private record Step(String from, Call.Event delta) {}

    final CollectionInfo collection;
    final StandingQuery query;

    /** How many times in a row it has lost a peer. Unless that is 0 its result is out of date. It belongs to the worker. */
    int interruptions;

    private final Set<Subscriber> subscribers = new HashSet<>();
    private final Deque<Step> steps = new ArrayDeque<>();
    private List<ResultItem> items = List.of();

    /** The token of the snapshot in which the result last changed; empty until there is a result. */
    private String id = "";

    private volatile @Nullable SapwoodException failure;
    private long itemBytes;
    private long stepBytes;
    private long unusedSinceNanos = System.nanoTime();

    Watch(CollectionInfo collection, StandingQuery query) {
        this.collection = collection;
        this.query = query;
    }

    /** {@code last} is the id of the last event that the caller has. */
    Subscriber subscribe(Call call, Executor threads, String last) {
        Subscriber subscriber = new Subscriber(call, threads) {
            private String seen = last;
            private boolean started;

            @Override
            List<Call.Event> next() {
                List<Call.Event> events = since(seen);
                if (events.isEmpty() && !started) {
                    events = List.of(Call.Event.mark(seen));
                }
                started = true;
                seen = events.isEmpty() ? seen : events.get(events.size() - 1).id();
                return events;
            }

            @Override
            String id() {
                return seen;
            }
        };
        synchronized (this) {
            subscribers.add(subscriber);
        }
        call.whenOver(status -> unsubscribe(subscriber));
        return subscriber;
    }

    /** Takes over the query's result as that of the snapshot with this token. Only the query's thread may call it. */
    void publish(String token) {
        List<ResultItem> now = query.items();
        Optional<String> delta = id.isEmpty() ? Optional.empty() : Delta.between(items, now);
        if (delta.isEmpty() && !id.isEmpty()) {
            return;
        }
        long bytes = now.stream()
                .mapToLong(item -> item.json().length() + OVERHEAD_BYTES)
                .sum();
        List<Subscriber> waiting;
        synchronized (this) {
            delta.ifPresent(json -> add(new Step(id, new Call.Event("delta", token, json))));
            items = now;
            itemBytes = bytes;
            id = token;
            waiting = List.copyOf(subscribers);
        }
        waiting.forEach(Subscriber::wake);
    }

    void fail(Throwable cause) {
        query.cancel();
        SapwoodException problem = Call.explain(cause);
        failure = problem;
        List<Subscriber> all;
        synchronized (this) {
            all = List.copyOf(subscribers);
        }
        all.forEach(subscriber -> subscriber.call.fail(problem));
    }

    /** Why the watch has ended, if it has. */
    Optional<SapwoodException> failure() {
        return Optional.ofNullable(failure);
    }

    synchronized long heapBytes() {
        return itemBytes + stepBytes;
    }

    synchronized boolean isUnusedFor(Duration time) {
        return subscribers.isEmpty() && System.nanoTime() - unusedSinceNanos >= time.toNanos();
    }

    /** The newest delta always stays, or a subscriber that keeps up would get a snapshot for it. */
    private void add(Step step) {
        while (!steps.isEmpty() && stepBytes + weight(step) > MAX_DELTA_CHARS) {
            stepBytes -= weight(steps.removeFirst());
        }
        steps.add(step);
        stepBytes += weight(step);
    }

    private static long weight(Step step) {
        return step.delta().json().length() + 2L * OVERHEAD_BYTES;
    }

    private synchronized List<Call.Event> since(String seen) {
        if (seen.equals(id)) {
            return List.of();
        }
        Deque<Call.Event> missed = new ArrayDeque<>();
        for (Iterator<Step> newestFirst = steps.descendingIterator(); newestFirst.hasNext(); ) {
            Step step = newestFirst.next();
            missed.addFirst(step.delta());
            if (step.from().equals(seen)) {
                return List.copyOf(missed);
            }
        }
        String json = items.stream().map(ResultItem::json).collect(Collectors.joining(",", "{\"items\":[", "]}"));
        return List.of(new Call.Event("snapshot", id, json));
    }

    private synchronized void unsubscribe(Subscriber subscriber) {
        subscribers.remove(subscriber);
        unusedSinceNanos = System.nanoTime();
    }
}
