package io.sapwood.query.history;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.catalog.Retention;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Token;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Horizon;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Stamp;
import io.sapwood.model.wire.Step;
import io.sapwood.store.History;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The history of one collection in one snapshot, as far as its setting keeps it now. */
public final class Timeline {
    private final Snapshot snapshot;
    private final Shards shards;
    private final long collection;
    private final Retention retention;
    private final long nowMs = System.currentTimeMillis();

    public Timeline(Snapshot snapshot, Shards shards) {
        this.snapshot = snapshot;
        this.shards = shards;
        collection = shards.collection().id();
        retention = shards.collection().settings().history();
    }

    /** A version, with the stamp of the write that made it. That is empty if a release without history did. */
    public record Version(long number, Stamp stamp) {}

    /** The collection as it was. */
    public StoredCollection at(PointInTime point) {
        if (!retention.isOn()) {
            throw gone("The collection keeps no history.");
        }
        Map<Integer, Long> events = new HashMap<>();
        shards.all().forEach(partition -> {
            Horizon horizon = horizon(partition);
            Long named = point.events().get(partition);
            long count = named != null ? named : eventsAt(partition, horizon, timeOf(point));
            if (count < horizon.getEvents()
                    || history(partition)
                            .firstAfter(count)
                            .filter(next -> !isKept(next.timeMs()))
                            .isPresent()) {
                throw gone("The collection's history no longer reaches back to " + point.text() + ".");
            }
            events.put(partition, count);
        });
        return snapshot.collectionAt(collection, events);
    }

    /** The newest version of a document, which may be its deletion. */
    public long newest(String name) {
        long version = present(name)
                .map(entry -> entry.head().getVersion())
                .orElseGet(() -> snapshot.partition(shards.of(name)).deletedAt(new DocumentKey(collection, name)));
        if (version == 0) {
            throw StoredCollection.notFound(name);
        }
        return version;
    }

    /** Those that are kept, from this one down. */
    public Stream<Version> versions(String name, long from) {
        return LongStream.iterate(from, version -> version > 0, version -> version - 1)
                .mapToObj(version -> head(name, version)
                        .map(DocumentHead::getStamp)
                        .or(() -> step(name, version).map(Step::getStamp).filter(Timeline::isDeletion))
                        .map(stamp -> new Version(version, stamp)))
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow);
    }

    public Token tokenOf(String name, Stamp stamp) {
        return new Token(shards.collection().createdAt() + 1, Map.of(shards.of(name), stamp.getEvents()));
    }

    public StoredDocument open(String name, long version) {
        long newest = newest(name);
        Optional<DocumentHead> head = head(name, version);
        if (head.isPresent()) {
            return version == newest
                    ? snapshot.collection(collection).open(name)
                    : snapshot.open(new DocumentKey(collection, name), shards.of(name), head.get());
        }
        String which = "Version " + version + " of \"" + name + "\"";
        if (version < 1 || version > newest) {
            throw ErrorCode.VERSION_NOT_FOUND.error(which + " does not exist. Its newest is " + newest + ".");
        } else if (version == newest
                || step(name, version)
                        .map(Step::getStamp)
                        .filter(Timeline::isDeletion)
                        .isPresent()) {
            throw ErrorCode.DOCUMENT_NOT_FOUND.error(which + " is its deletion.");
        }
        throw gone(which + " is no longer kept.");
    }

    private Optional<DocumentHead> head(String name, long version) {
        return step(name, version + 1)
                .filter(Step::hasBefore)
                .map(Step::getBefore)
                .or(() -> present(name).map(DocumentEntry::head).filter(head -> head.getVersion() == version));
    }

    /** Empty unless it counts. */
    private Optional<Step> step(String name, long version) {
        History history = history(shards.of(name));
        return history.step(name, version)
                .filter(step -> isKept(step.getStamp().getTimeMs())
                        && history.horizon()
                                .filter(horizon -> step.getStamp().getEvents() > horizon.getEvents())
                                .isPresent());
    }

    /** A token's time is that of its last write. The shards that it does not name are read as of then. */
    private long timeOf(PointInTime point) {
        return point.timeMs()
                .orElseGet(() -> shards.all()
                        .filter(point.events()::containsKey)
                        .mapToLong(partition -> timeOf(point, partition))
                        .max()
                        .orElseThrow(() -> foreign(point)));
    }

    private long timeOf(PointInTime point, int partition) {
        long events = requireNonNull(point.events().get(partition));
        Horizon horizon = horizon(partition);
        return events <= horizon.getEvents()
                ? horizon.getTimeMs()
                : history(partition)
                        .firstAfter(events - 1)
                        .filter(write -> write.events() == events)
                        .orElseThrow(() -> foreign(point))
                        .timeMs();
    }

    /** -1 if the time is before the horizon. */
    private long eventsAt(int partition, Horizon horizon, long timeMs) {
        return timeMs < horizon.getTimeMs() && horizon.getEvents() > 0
                ? -1
                : history(partition)
                        .eventsAt(
                                timeMs,
                                horizon.getEvents(),
                                snapshot.position(partition).events());
    }

    /** Just after history is switched on, the labeler has yet to write it. */
    private Horizon horizon(int partition) {
        History history = history(partition);
        return history.horizon()
                .or(history::lastWrite)
                .orElseGet(() -> Horizon.newBuilder()
                        .setEvents(snapshot.position(partition).events())
                        .setTimeMs(nowMs)
                        .build());
    }

    private Optional<DocumentEntry> present(String name) {
        return snapshot.collection(collection).entry(name);
    }

    private History history(int partition) {
        return snapshot.partition(partition).history(collection);
    }

    private boolean isKept(long supersededMs) {
        return retention.keeps(supersededMs, nowMs);
    }

    private static boolean isDeletion(Stamp stamp) {
        return stamp.getKind() == Notice.Kind.DELETED;
    }

    private SapwoodException gone(String what) {
        return ErrorCode.VERSION_GONE.error(what
                + (retention.isOn()
                        ? " The collection keeps " + retention.text()
                                + " of what has been written since \"history\" was set."
                        : " To keep past versions from now on, set \"history\", such as to \"30d\"."));
    }

    private static SapwoodException foreign(PointInTime point) {
        return ErrorCode.BAD_TOKEN.error(
                "\"at\" needs a time, or the token of a write that changed a document of this collection." + " "
                        + point.text() + " is none.");
    }
}
