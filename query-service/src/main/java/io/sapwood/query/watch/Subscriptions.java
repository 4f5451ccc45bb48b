package io.sapwood.query.watch;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.watch.Difference;
import io.sapwood.engine.watch.StandingQuery;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.Worker;
import io.sapwood.query.replica.Replica;
import io.sapwood.store.Snapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Keeps every subscriber current. One thread follows the replica's snapshots and decides which standing queries each can
 * affect; others evaluate those. A query that is still being evaluated misses snapshots, and afterwards catches up with
 * all of them at once.
 */
public final class Subscriptions implements AutoCloseable {
    private static final int MAX_SUBSCRIBERS = 10_000;
    private static final long TICK_MS = 250;

    /** How long a standing query outlives its last subscriber, who may be reconnecting. */
    private static final Duration LINGER = Duration.ofSeconds(30);

    /**
     * One evaluation, and the calls that wait to subscribe.
     *
     * @param earlier came before it began, so its result is new enough for them
     * @param later came since
     */
    private record Round(List<Runnable> earlier, List<Runnable> later) {}

    private final Replica replica;
    private final long maxHeapBytes;
    private final ExecutorService evaluators;
    private final ExecutorService senders =
            Executors.newFixedThreadPool(2, task -> new Thread(task, "sapwood-event-sender"));
    private final Map<Subscriber, CollectionInfo> subscribers = new ConcurrentHashMap<>();
    private final Set<Subscriber> feeds = ConcurrentHashMap.newKeySet();
    private final Map<StandingQuery.Effort, Counter> evaluations = new EnumMap<>(StandingQuery.Effort.class);
    private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    private final AtomicBoolean published = new AtomicBoolean();
    private final Worker worker;
    private volatile boolean closing;

    // The rest belongs to the worker.
    private final Map<List<Object>, Watch> watches = new HashMap<>();

    /** The watches that are being evaluated. */
    private final Map<Watch, Round> busy = new HashMap<>();

    /** By collection, while it has watches. Each of them that is not busy has the result of this. */
    private final Map<Long, Moment> present = new HashMap<>();

    private long tidiedNanos = System.nanoTime();

    /** @param evaluators become this object's */
    public Subscriptions(Replica replica, ExecutorService evaluators, long maxHeapBytes, MeterRegistry meters) {
        this.replica = replica;
        this.evaluators = evaluators;
        this.maxHeapBytes = maxHeapBytes;
        Gauge.builder("sapwood.subscribers", subscribers::size).register(meters);
        for (StandingQuery.Effort effort : StandingQuery.Effort.values()) {
            evaluations.put(
                    effort,
                    meters.counter(
                            "sapwood.standing.evaluations",
                            "effort",
                            effort.name().toLowerCase(Locale.ROOT)));
        }
        replica.onPublish(() -> {
            if (!subscribers.isEmpty() && !published.getAndSet(true)) {
                tasks.add(this::published);
            }
        });
        worker = Worker.start("subscriptions", this::step, () -> tasks.add(() -> {}));
    }

    /** Sends the collection's changes after the token, or from now on. */
    public void follow(Call call, CollectionInfo collection, @Nullable Token last) {
        admit();
        ChangeFeed feed = new ChangeFeed(call, senders, replica, collection, last);
        feeds.add(feed);
        call.whenOver(status -> feeds.remove(feed));
        start(feed, collection);
    }

    /**
     * Sends a standing query's result and deltas.
     *
     * @param request equal for calls that can share one query
     */
    public void watch(Call call, CollectionInfo collection, Object request, StandingQuery query, String lastId) {
        admit();
        tasks.add(() -> {
            try {
                // The caller has seen every write that the replica has published.
                Moment now = advance(collection, idleWatches().getOrDefault(collection.id(), List.of()));
                List<Object> key = List.of(collection.id(), request);
                Watch watch = watches.computeIfAbsent(key, unused -> new Watch(collection, query));
                if (watch.query == query) {
                    evaluate(watch, null, now, () -> query.evaluate(now.documents()));
                }
                Runnable subscribe = () -> watch.failure()
                        .ifPresentOrElse(call::fail, () -> start(watch.subscribe(call, senders, lastId), collection));
                Optional.ofNullable(busy.get(watch))
                        .ifPresentOrElse(round -> round.later().add(subscribe), subscribe);
            } catch (RuntimeException e) {
                call.fail(e);
                dropAll(collection.id(), e);
            }
        });
    }

    /** Ends every stream, so that a server which is stopping need not wait for them. */
    public void dismiss() {
        closing = true;
        subscribers.keySet().forEach(subscriber -> subscriber.call.fail(stopping()));
    }

    private void admit() {
        if (closing) {
            throw stopping();
        } else if (subscribers.size() + tasks.size() >= MAX_SUBSCRIBERS) {
            throw ErrorCode.TOO_MANY_REQUESTS.error(
                    "This replica has " + MAX_SUBSCRIBERS + " subscribers. Ask another.");
        }
    }

    private void start(Subscriber subscriber, CollectionInfo collection) {
        subscribers.put(subscriber, collection);
        subscriber.call.whenOver(status -> subscribers.remove(subscriber));
        if (closing) {
            subscriber.call.fail(stopping());
        } else {
            subscriber.wake();
        }
    }

    private void step() {
        try {
            Optional.ofNullable(tasks.poll(TICK_MS, TimeUnit.MILLISECONDS)).ifPresent(Runnable::run);
            if (System.nanoTime() - tidiedNanos > TimeUnit.MILLISECONDS.toNanos(TICK_MS)) {
                tidiedNanos = System.nanoTime();
                tidy();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException e) {
            // Any watch may have missed a change.
            dropAll(e);
        }
    }

    private void published() {
        published.set(false);
        feeds.forEach(Subscriber::wake);
        advance();
    }

    private void advance() {
        Map<Long, List<Watch>> idle = idleWatches();
        for (Moment moment : List.copyOf(present.values())) {
            long collection = moment.collection().id();
            try {
                advance(moment.collection(), idle.getOrDefault(collection, List.of()));
            } catch (RuntimeException e) {
                // A shard cannot be reached, or the replica is being rebuilt and waits for the snapshot held here.
                dropAll(collection, e);
            }
        }
    }

    private Map<Long, List<Watch>> idleWatches() {
        return watches.values().stream()
                .filter(watch -> !busy.containsKey(watch))
                .collect(Collectors.groupingBy(watch -> watch.collection.id()));
    }

    private Moment advance(CollectionInfo collection, List<Watch> idle) {
        Moment now = replica.read(
                collection,
                snapshot -> new Moment(collection, snapshot, replica.positions(collection, snapshot)).share());
        Moment before = present.put(collection.id(), now);
        if (before != null) {
            try {
                catchUp(idle, before, now);
            } finally {
                before.snapshot().close();
            }
        }
        return now;
    }

    private void catchUp(List<Watch> behind, Moment before, Moment now) {
        Difference difference = null;
        boolean written = !before.positions().equals(now.positions());
        for (Watch watch : behind) {
            if (watch.interruptions > 0) {
                evaluate(watch, null, now, () -> watch.query.evaluate(now.documents()));
            } else if (written || watch.query.isOutdated()) {
                try {
                    difference = difference == null ? now.since(before) : difference;
                    watch.query.affectedBy(difference).ifPresent(refresh -> {
                        requireNonNull(evaluations.get(refresh.effort())).increment();
                        evaluate(watch, before, now, refresh.work());
                    });
                } catch (SapwoodException e) {
                    failed(watch, e);
                }
            }
        }
    }

    /** One that has lost a peer is evaluated anew on the next snapshot, which another copy serves. */
    private void failed(Watch watch, Throwable cause) {
        if (!ErrorCode.UNAVAILABLE.is(cause) || ++watch.interruptions == Replica.MAX_ATTEMPTS) {
            drop(watch, cause);
        }
    }

    private void evaluate(Watch watch, @Nullable Moment before, Moment now, Runnable work) {
        Optional<Snapshot> earlier =
                Optional.ofNullable(before).map(moment -> moment.snapshot().share());
        Moment held = now.share();
        busy.put(watch, new Round(new ArrayList<>(), new ArrayList<>()));
        evaluators.execute(() -> {
            Throwable failure = null;
            try {
                work.run();
                watch.publish(held.token(watch.collection));
            } catch (RuntimeException | Error e) {
                failure = e;
            }
            earlier.ifPresent(Snapshot::close);
            Optional<Throwable> outcome = Optional.ofNullable(failure);
            tasks.add(() -> evaluated(watch, held, outcome));
        });
    }

    private void evaluated(Watch watch, Moment held, Optional<Throwable> failure) {
        Round round = requireNonNull(busy.remove(watch));
        try {
            failure.ifPresentOrElse(cause -> failed(watch, cause), () -> watch.interruptions = 0);
            if (!round.later().isEmpty()) {
                shed();
            }
            if (failure.isEmpty() && watch.failure().isEmpty()) {
                catchUp(List.of(watch), held, requireNonNull(present.get(watch.collection.id())));
            }
        } finally {
            held.snapshot().close();
            round.earlier().forEach(Runnable::run);
            Optional.ofNullable(busy.get(watch))
                    .ifPresentOrElse(
                            next -> next.earlier().addAll(round.later()),
                            () -> round.later().forEach(Runnable::run));
        }
    }

    private void tidy() {
        advance();
        subscribers.forEach((subscriber, collection) -> {
            if (!replica.has(collection)) {
                subscriber.call.fail(Catalog.notFound(collection.name()));
            }
            subscriber.checkPulse();
        });
        Subscriber.cutSlowest(subscribers.keySet(), maxHeapBytes);
        shed();
        Duration linger = watches.size() > MAX_SUBSCRIBERS ? Duration.ZERO : LINGER;
        watches.values().stream()
                .filter(watch -> !busy.containsKey(watch) && watch.isUnusedFor(linger))
                .toList()
                .forEach(watch -> drop(watch, stopping()));
        Set<Long> watched =
                watches.values().stream().map(watch -> watch.collection.id()).collect(Collectors.toSet());
        List.copyOf(present.keySet()).stream()
                .filter(id -> !watched.contains(id))
                .forEach(id -> dropAll(id, stopping()));
    }

    /** Ends the largest standing queries, those without subscribers first, until all fit. */
    private void shed() {
        long bytes = watches.values().stream().mapToLong(Watch::heapBytes).sum();
        while (bytes > maxHeapBytes) {
            Watch largest = Collections.max(
                    watches.values(),
                    Comparator.comparing((Watch watch) -> watch.isUnusedFor(Duration.ZERO))
                            .thenComparing(Watch::heapBytes));
            bytes -= largest.heapBytes();
            drop(
                    largest,
                    ErrorCode.QUERY_TOO_LARGE.error("The standing queries of this replica hold more than "
                            + (maxHeapBytes >> 20) + " MiB, and this is the largest. Select less."));
        }
    }

    private void drop(Watch watch, Throwable reason) {
        watches.values().remove(watch);
        watch.fail(reason);
    }

    private void dropAll(Throwable reason) {
        List.copyOf(present.keySet()).forEach(collection -> dropAll(collection, reason));
    }

    private void dropAll(long collection, Throwable reason) {
        watches.values().stream()
                .filter(watch -> watch.collection.id() == collection)
                .toList()
                .forEach(watch -> drop(watch, reason));
        Optional.ofNullable(present.remove(collection))
                .ifPresent(moment -> moment.snapshot().close());
    }

    private static SapwoodException stopping() {
        return ErrorCode.UNAVAILABLE.error("The server is stopping.");
    }

    @Override
    public void close() {
        dismiss();
        worker.close();
        dropAll(stopping());
        while (!busy.isEmpty()) {
            Optional.ofNullable(tasks.poll()).ifPresentOrElse(Runnable::run, () -> LockSupport.parkNanos(1_000_000));
        }
        dropAll(stopping());
        evaluators.shutdown();
        senders.shutdown();
    }
}
