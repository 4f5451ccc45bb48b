package io.sapwood.labeling.log;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.EventNotes;
import io.sapwood.model.wire.NodeEvent;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an event that kills its labeler from doing so for ever. For the thread of one {@link Tenure}.
 *
 * <p>The events that a tenure finds waiting may have ended the one before. So it applies each of them alone, after a
 * durable note of what it is about to try. An event on which two processes have died in this way is refused. Many waiting
 * events, as an ordinary restart leaves, first get one more try together.
 */
final class Recovery {
    private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);
    private static final int FATAL_DEATHS = 2;
    private static final int FEW_EVENTS = 32;

    /** More than one transaction takes. */
    private static final int SUSPECTS = 1_024;

    /** The count of deaths in a note that speaks of many events, so that a death on those counts for none. */
    private static final int TOGETHER = -1;

    private static final Pattern NOTE = Pattern.compile("(-?\\d{1,9}) (.*)");

    /** What the partitions of one process share. */
    static final class Life {
        /** One suspect is tried at a time, so that a death has one cause. */
        private final Lock trial = new ReentrantLock();

        private volatile String name = UUID.randomUUID().toString();

        /** For an error that might as well have ended the process. */
        void countAsDeath() {
            name = UUID.randomUUID().toString();
        }
    }

    private final Cluster cluster;
    private final int partition;
    private final Life life;
    private final long end;
    private long skipped = -1;
    private long notedOffset = -1;
    private int deaths;
    private int suspectsLeft;
    private boolean trying;

    /** The events from {@code next} up to {@code end} are waiting. */
    Recovery(Cluster cluster, int partition, Life life, long next, long end) {
        this.cluster = cluster;
        this.partition = partition;
        this.life = life;
        this.end = end;
        if (next == end) {
            return;
        }
        try {
            skipped = EventNotes.SKIP
                    .read(cluster, partition)
                    .map(EventNotes.Note::offset)
                    .orElse(-1L);
            EventNotes.ATTEMPT
                    .read(cluster, partition)
                    .filter(note -> note.offset() >= next)
                    .ifPresent(this::recall);
            if (notedOffset >= 0 || end - next <= FEW_EVENTS) {
                suspectsLeft = SUSPECTS;
            } else {
                note(next, TOGETHER);
            }
        } catch (GroupAuthorizationException e) {
            LOG.warn(
                    "An event that kills its labeler cannot be refused without the right to read the groups sapwood-*");
        }
    }

    /** A note of this very process tells of a failure that it survived, such as Kafka's, and not of a death. */
    private void recall(EventNotes.Note note) {
        Matcher parts = NOTE.matcher(note.text());
        if (parts.matches()) {
            notedOffset = note.offset();
            deaths = Math.max(
                    0, Integer.parseInt(parts.group(1)) + (parts.group(2).equals(life.name) ? 0 : 1));
        }
    }

    /** Why the event is not to be applied, if it is not. */
    Optional<SapwoodException> refusal(long offset, NodeEvent event) {
        boolean fatal = offset == notedOffset && deaths >= FATAL_DEATHS;
        if (!fatal && offset != skipped) {
            return Optional.empty();
        }
        String cause = fatal ? "its labeler died on it twice" : "an operator had it skipped";
        LOG.error(
                "Event {} of partition {}, a write to {} in {}, is refused, as {}",
                offset,
                partition,
                Json.MAPPER.valueToTree(event.getDocument()),
                Json.MAPPER.valueToTree(event.getCollection()),
                cause);
        return Optional.of(ErrorCode.WRITE_SKIPPED.error("The write was refused and changed nothing, as " + cause
                + ". It was event " + offset + " of partition " + partition + "."));
    }

    /** Whether the event must have a transaction to itself. A chunk that is only queued can do no harm. */
    boolean suspects(long offset, NodeEvent event) {
        return suspectsLeft > 0
                && offset < end
                && !event.hasAbandon()
                && !(event.hasLoad() && !event.getLoad().getLast());
    }

    /** To be called before a suspect is applied, and followed by {@link #endTrial}. */
    void beginTrial(long offset) {
        life.trial.lock();
        trying = true;
        suspectsLeft--;
        note(offset, offset == notedOffset ? deaths : 0);
    }

    boolean isTrying() {
        return trying;
    }

    /** Does nothing if there is none. */
    void endTrial() {
        if (trying) {
            trying = false;
            life.trial.unlock();
        }
    }

    private void note(long offset, int count) {
        EventNotes.ATTEMPT.write(cluster, partition, new EventNotes.Note(offset, count + " " + life.name));
    }
}
