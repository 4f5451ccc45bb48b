package io.sapwood.query.watch;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.call.Call;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import io.sapwood.model.wire.Notice;
import io.sapwood.query.replica.Replica;
import io.sapwood.store.Journal;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One subscriber's place in the journal of a collection. */
final class ChangeFeed extends Subscriber {
    private static final int BATCH = 64;

    private final Replica replica;
    private final CollectionInfo collection;

    /** By partition, the offset of the next node event to tell of. One that is missing starts at the present. */
    private final Map<Integer, Long> offsets = new HashMap<>();

    private final boolean fromAnotherCollection;
    private boolean started;

    ChangeFeed(Call call, Executor threads, Replica replica, CollectionInfo collection, @Nullable Token last) {
        super(call, threads);
        this.replica = replica;
        this.collection = collection;
        fromAnotherCollection = last != null && last.catalog() <= collection.id();
        if (last != null) {
            offsets.putAll(last.events());
        }
    }

    @Override
    String id() {
        return new Token(collection.createdAt() + 1, offsets).toString();
    }

    @Override
    List<Call.Event> next() {
        Map<Integer, Long> before = Map.copyOf(offsets);
        List<Call.Event> events = replica.read(collection, snapshot -> {
            offsets.putAll(before);
            return next(snapshot, !started);
        });
        started = true;
        return events;
    }

    private List<Call.Event> next(Snapshot snapshot, boolean first) {
        List<LogPosition> positions = replica.positions(collection, snapshot);
        positions.forEach(position -> offsets.putIfAbsent(position.partition(), position.events()));

        if ((first && fromAnotherCollection)
                || !positions.stream().allMatch(position -> Journal.reaches(position, offset(position)))) {
            positions.forEach(position -> offsets.put(position.partition(), position.events()));
            String detail = "The changes since the last event are no longer known. Read the collection anew, with this"
                    + " event's id as \"after\".";
            return List.of(new Call.Event(
                    "reset", id(), Json.object().put("detail", detail).toString()));
        }
        List<Call.Event> events = new ArrayList<>(first ? List.of(Call.Event.mark(id())) : List.of());
        positions.forEach(position -> read(snapshot.journal(collection.id()), position, events));
        return events;
    }

    private void read(Journal journal, LogPosition position, List<Call.Event> events) {
        if (offset(position) < position.events()) {
            List<Notice> notices = journal.read(position.partition(), offset(position), BATCH);
            for (Notice notice : notices) {
                // Whoever resumes in the middle of a write gets all of it again.
                offsets.put(position.partition(), notice.getOffset() + (notice.getMore() ? 0 : 1));
                events.add(new Call.Event("change", id(), describe(notice).toString()));
            }
            if (notices.size() < BATCH) {
                offsets.merge(position.partition(), position.events(), Math::max);
            }
        }
    }

    private long offset(LogPosition position) {
        return requireNonNull(offsets.get(position.partition()));
    }

    private static JsonNode describe(Notice notice) {
        ObjectNode json = Json.object()
                .put("document", notice.getDocument())
                .put("version", notice.getVersion())
                .put("kind", spell(notice.getKind()));
        if (notice.getMore()) {
            json.put("more", true);
        }
        ArrayNode operations = json.putArray("ops");
        for (Notice.Effect effect : notice.getEffectsList()) {
            ObjectNode operation =
                    operations.addObject().put("op", spell(effect.getKind())).put("matched", effect.getMatched());
            effect.getNodesList().forEach(operation.putArray("nodes")::add);
            if (effect.getCreated() > 0) {
                operation
                        .putObject("created")
                        .put("first", effect.getFirstCreated())
                        .put("last", effect.getFirstCreated() + effect.getCreated() - 1);
            }
        }
        return json;
    }

    private static String spell(Enum<?> kind) {
        return kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
