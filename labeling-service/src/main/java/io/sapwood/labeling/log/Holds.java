package io.sapwood.labeling.log;

import io.sapwood.labeling.write.Pending;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Turn;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The writes of a partition that wait behind a slow update of their collection, so that those of other collections can pass.
 * For one thread.
 *
 * <p>A write's token and notices need an offset that no checkpoint has passed yet. So every event of a collection is a turn,
 * which goes to the oldest of its writes that wait, and the labeler sends itself empty turns for those that are left. The
 * checkpoint says where each collection's line starts, and a new tenure reads the lines again from the log.
 */
final class Holds implements AutoCloseable {
    /** Beyond these, the partition waits. */
    private static final int MAX_RUNNING = 8;

    private static final long MAX_BYTES = 32 << 20;
    private static final int MAX_TURNS_AHEAD = 512;

    private static final class Line {
        final Deque<Pending> writes = new ArrayDeque<>();
        int turnsAhead;
    }

    private final Map<Long, Line> lines = new HashMap<>();

    /** Where the lines of the tenure before start, until they have been read again. */
    private Map<Long, Long> inherited;

    private long bytes;

    Holds(Map<Long, Long> inherited) {
        this.inherited = inherited;
    }

    boolean isEmpty() {
        return lines.isEmpty();
    }

    /** Whether one more slow update can be left to itself. */
    boolean hasRoom() {
        return lines.values().stream()
                        .filter(line -> line.writes.element().isRunning())
                        .count()
                < MAX_RUNNING;
    }

    /** Whether no more writes may join a line without one leaving. */
    boolean isFull() {
        return bytes >= MAX_BYTES;
    }

    /** When the write that has waited longest was read, or else now. */
    long waitingSinceNanos() {
        long now = System.nanoTime();
        return now
                - lines.values().stream()
                        .mapToLong(line -> now - line.writes.element().readAtNanos())
                        .max()
                        .orElse(0);
    }

    /** By collection, the offset of the first write that waits. */
    Map<Long, Long> starts() {
        Map<Long, Long> starts = new HashMap<>(inherited);
        lines.forEach((collection, line) ->
                starts.putIfAbsent(collection, line.writes.element().offset()));
        return starts;
    }

    /** Takes an event that the last checkpoint has counted. */
    void reread(Pending pending) {
        if (keepsOrder(pending.event())
                && pending.offset() >= inherited.getOrDefault(pending.event().getCollectionId(), Long.MAX_VALUE)) {
            join(pending);
        }
    }

    /** Whose turn a new event is: its own, that of the first in its collection's line, or nobody's. */
    @Nullable
    Pending turnOf(Pending arriving) {
        inherited = Map.of();
        Line line = lineOf(arriving.event());
        return line != null ? line.writes.element() : arriving.event().hasTurn() ? null : arriving;
    }

    /** Ends the turn of an event, in which {@code done} has taken effect if it is not null. */
    @SuppressWarnings("ReferenceEquality")
    void pass(Pending arriving, @Nullable Pending done) {
        if (done == arriving) {
            return;
        }
        Line line = lineOf(arriving.event());
        if (!arriving.event().hasTurn()) {
            join(arriving);
        } else if (line != null) {
            line.turnsAhead = Math.max(line.turnsAhead - 1, 0);
        }
        if (done != null && line != null) {
            bytes -= line.writes.remove().event().getSerializedSize();
            if (line.writes.isEmpty()) {
                lines.remove(done.event().getCollectionId());
            }
        }
    }

    /** The empty turns to send now. */
    List<NodeEvent> turns() {
        List<NodeEvent> turns = new ArrayList<>();
        lines.forEach((collection, line) -> {
            int wanted = line.writes.element().isRunning() ? 0 : Math.min(line.writes.size(), MAX_TURNS_AHEAD);
            for (; line.turnsAhead < wanted; line.turnsAhead++) {
                turns.add(NodeEvent.newBuilder()
                        .setFormat(Topics.EVENT_FORMAT)
                        .setCollectionId(collection)
                        .setTurn(Turn.getDefaultInstance())
                        .build());
            }
        });
        return turns;
    }

    private void join(Pending pending) {
        lines.computeIfAbsent(pending.event().getCollectionId(), collection -> new Line())
                .writes
                .add(pending);
        bytes += pending.event().getSerializedSize();
    }

    private @Nullable Line lineOf(NodeEvent event) {
        return event.hasTurn() || keepsOrder(event) ? lines.get(event.getCollectionId()) : null;
    }

    /** The leading pieces of an upload change nothing that can be seen. */
    private static boolean keepsOrder(NodeEvent event) {
        return switch (event.getBodyCase()) {
            case LOAD -> event.getLoad().getLast();
            case UPDATE_PART -> event.getUpdatePart().getLast();
            case ABANDON, TURN -> false;
            default -> true;
        };
    }

    @Override
    public void close() {
        lines.values().forEach(line -> line.writes.forEach(Pending::close));
    }
}
