package io.sapwood.labeling.write;

import io.sapwood.model.log.NodeEvents;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Reply;
import io.sapwood.store.Backlog;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * The uploads under way in one partition. A load's chunks wait here, so that the writes behind them in the log can pass,
 * and are staged a slice at a time. The answer to a chunk is what lets its sender go on.
 */
final class Uploads implements AutoCloseable {
    /** An upload whose ingest-service died sends nothing more, not even that it is abandoned. */
    private static final Duration PATIENCE = Duration.ofMinutes(30);

    /** What one transaction stages, and so the most that a small write finds under way. */
    private static final long SLICE_BYTES = 2 << 20;

    /** The same, for a while after an update. */
    private static final long THIN_SLICE_BYTES = 128 << 10;

    private static final Duration THIN_SPELL = Duration.ofSeconds(2);

    private static final int SLICE_CHUNKS = 256;

    /** More waits in the log. */
    private static final long MAX_QUEUED_BYTES = 16 << 20;

    /** With no chunk for so long, no more are expected. Until then a slice fills, as a transaction costs much the same at any size. */
    private static final Duration LULL = Duration.ofMillis(50);

    /** How long a chunk waits at most for its slice to fill, and then for a job of the store to. */
    private static final Duration GATHERING = Duration.ofMillis(300);

    private record Chunk(NodeEvent event, IncomingDocument load, long queuedAtNanos) {
        /** Whether no nodes follow. */
        boolean isFinal() {
            return event.getLoad().getComplete() || event.getLoad().getLast();
        }
    }

    private final Backlog backlog;
    private final Sweeper sweeper;
    private final Map<String, Upload> byRequest = new HashMap<>();
    private final Set<Long> generations = new HashSet<>();
    private final Deque<Chunk> queued = new ArrayDeque<>();

    /** For each load that is being compared or has to catch up, the newest chunk that it has read. */
    private final Map<IncomingDocument, Chunk> pending = new LinkedHashMap<>();

    /** The chunks that completed their documents, which are answered once the store has indexed those. */
    private final Deque<Chunk> indexing = new ArrayDeque<>();

    private long queuedBytes;
    private long lastQueuedNanos;
    private long thinUntilNanos = System.nanoTime();
    private long nextExpiryMs;

    Uploads(Backlog backlog, Sweeper sweeper) {
        this.backlog = backlog;
        this.sweeper = sweeper;
    }

    /** The upload that an event starts or continues. Refuses the event if it is not the one that comes next. */
    <T extends Upload> T advance(NodeEvent event, int sequence, long nowMs, Class<T> type, Supplier<T> start) {
        Upload upload = sequence == 0
                ? byRequest.computeIfAbsent(event.getRequestId(), id -> start.get())
                : byRequest.get(event.getRequestId());
        if (upload == null || !upload.advance(sequence, nowMs)) {
            throw NodeEvents.interrupted();
        }
        if (upload instanceof IncomingDocument load) {
            generations.add(load.generation);
        }
        return type.cast(upload);
    }

    boolean isStaging(long generation) {
        return generations.contains(generation);
    }

    boolean isFull() {
        return queuedBytes >= MAX_QUEUED_BYTES;
    }

    boolean canStage() {
        return !backlog.isFull() && (hasSlice() || pending.keySet().stream().anyMatch(IncomingDocument::isBehind));
    }

    private boolean hasSlice() {
        return !queued.isEmpty() && !expectsMore();
    }

    private boolean expectsMore() {
        return queuedBytes < sliceBytes()
                && queued.size() < SLICE_CHUNKS
                && !(byRequest.size() == 1 && queued.getLast().event().getLoad().getComplete())
                && !isLull()
                && System.nanoTime() - queued.getFirst().queuedAtNanos() < GATHERING.toNanos();
    }

    boolean owesAnswers() {
        return !queued.isEmpty()
                || !indexing.isEmpty()
                || pending.values().stream().anyMatch(Chunk::isFinal);
    }

    /** Has a load's last event come again, once the load is ready for it. */
    void defer(NodeEvent last, IncomingDocument load) {
        load.stepBack();
        pending.put(load, new Chunk(last, load, System.nanoTime()));
    }

    void queue(NodeEvent event, IncomingDocument load) {
        queued.add(new Chunk(event, load, System.nanoTime()));
        queuedBytes += event.getSerializedSize();
        load.queued++;
        lastQueuedNanos = System.nanoTime();
    }

    /** Stages a slice, and answers the chunks that are done with. {@code guard} runs the work of one event. */
    void stage(Transaction transaction, BiConsumer<NodeEvent, Runnable> guard) {
        List.copyOf(pending.values()).forEach(chunk -> guard.accept(chunk.event(), () -> follow(chunk, transaction)));
        while (!indexing.isEmpty() && isIndexed(indexing.element())) {
            answer(indexing.remove(), transaction);
        }
        long enough = hasSlice() && !backlog.isFull() ? Math.max(0, queuedBytes - sliceBytes()) : queuedBytes;
        for (int chunks = 0; chunks < SLICE_CHUNKS && queuedBytes > enough; chunks++) {
            Chunk chunk = queued.remove();
            guard.accept(chunk.event(), () -> read(chunk, transaction));
        }
    }

    /** Stages at once what is queued of a load whose last event has come early. */
    void drain(IncomingDocument load, Transaction transaction) {
        for (Iterator<Chunk> each = queued.iterator(); load.queued > 0; ) {
            Chunk chunk = each.next();
            if (chunk.load() == load) {
                each.remove();
                read(chunk, transaction);
            }
        }
    }

    private void read(Chunk chunk, Transaction transaction) {
        queuedBytes -= chunk.event().getSerializedSize();
        chunk.load().queued--;
        if (!isStaging(chunk.load().generation)) {
            return;
        }
        chunk.load().read(chunk.event().getLoad(), transaction);
        if (chunk.load().isPending()) {
            pending.put(chunk.load(), chunk);
        } else if (chunk.isFinal()) {
            pending.remove(chunk.load());
            indexing.add(chunk);
        }
        if (!chunk.isFinal()) {
            answer(chunk, transaction);
        }
    }

    /** Stages a slice of a load that is behind, and moves on one that is no longer pending. */
    private void follow(Chunk chunk, Transaction transaction) {
        IncomingDocument load = chunk.load();
        if (load.isBehind() && !backlog.isFull()) {
            for (long bytes = 0; bytes < sliceBytes() && load.isBehind(); ) {
                bytes += load.catchUp(transaction) + 1;
            }
            // Its sender gives up on a labeler that is silent for long.
            int sequence = chunk.event().getLoad().getSequence();
            transaction.answer(
                    chunk.event(), Reply.newBuilder().setProgress(chunk.isFinal() ? sequence - 1 : sequence));
        } else if (!load.isPending()) {
            pending.remove(load);
            if (chunk.isFinal()) {
                indexing.add(chunk);
            }
        }
    }

    /** Says that the partition has updates, which should not find much under way. */
    void makeWay() {
        thinUntilNanos = System.nanoTime() + THIN_SPELL.toNanos();
    }

    private long sliceBytes() {
        return System.nanoTime() - thinUntilNanos < 0 ? THIN_SLICE_BYTES : SLICE_BYTES;
    }

    private boolean isLull() {
        return System.nanoTime() - lastQueuedNanos > LULL.toNanos();
    }

    /** While more is coming, the store does better to gather it into large jobs. */
    private boolean isIndexed(Chunk chunk) {
        boolean hurry = byRequest.size() == 1
                || isLull()
                || System.nanoTime() - chunk.queuedAtNanos() > 2 * GATHERING.toNanos();
        return backlog.isIndexed(chunk.load().document.collection(), chunk.load().generation, hurry);
    }

    private void answer(Chunk chunk, Transaction transaction) {
        if (!isStaging(chunk.load().generation)) {
            return;
        } else if (chunk.event().getLoad().getLast()) {
            transaction.forward(transaction.partition(), chunk.event());
        } else {
            transaction.answer(
                    chunk.event(),
                    Reply.newBuilder().setProgress(chunk.event().getLoad().getSequence()));
        }
    }

    /** Ends an upload whose generation, if it has one, a head now names. The caller closes it. */
    void end(String requestId) {
        if (byRequest.remove(requestId) instanceof IncomingDocument load) {
            generations.remove(load.generation);
            pending.remove(load);
        }
    }

    /** Ends an upload, if there is one, and leaves what it has staged to the sweeper. */
    void abandon(String requestId) {
        Upload upload = byRequest.get(requestId);
        if (upload != null) {
            end(requestId);
            upload.close();
            sweeper.visit(upload.document.collection());
        }
    }

    void abandonSilent(long nowMs) {
        if (nowMs >= nextExpiryMs) {
            nextExpiryMs = nowMs + PATIENCE.dividedBy(30).toMillis();
            byRequest.entrySet().stream()
                    .filter(upload -> upload.getValue().lastEventMs < nowMs - PATIENCE.toMillis())
                    .map(Map.Entry::getKey)
                    .toList()
                    .forEach(this::abandon);
        }
    }

    @Override
    public void close() {
        byRequest.values().forEach(Upload::close);
    }
}
