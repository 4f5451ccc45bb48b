package io.sapwood.query.watch;

import io.sapwood.engine.watch.Difference;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.log.Token;
import io.sapwood.model.wire.Notice;
import io.sapwood.store.Journal;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A snapshot with its place in the log, by partition. */
record Moment(Snapshot snapshot, List<LogPosition> positions) {
    /** More writes than this between two moments are not looked through. */
    private static final int MAX_NOTICES = 16 * Difference.MAX_DOCUMENTS;

    /** Another hold on it, whose snapshot the caller closes. */
    Moment share() {
        return new Moment(snapshot.share(), positions);
    }

    String token(CollectionInfo collection) {
        Map<Integer, Long> events =
                positions.stream().collect(Collectors.toMap(LogPosition::partition, LogPosition::events));
        return new Token(Math.max(collection.createdAt(), collection.library().version()) + 1, events).toString();
    }

    Difference since(Moment before, long collection) {
        return new Difference(
                before.snapshot.collection(collection),
                snapshot.collection(collection),
                changedDocuments(before, collection));
    }

    /** Null if they are not known. */
    private @Nullable Set<String> changedDocuments(Moment before, long collection) {
        Set<String> names = new HashSet<>();
        for (LogPosition position : positions) {
            long from = before.positions.get(position.partition()).events();
            if (from < position.events()) {
                List<Notice> notices = snapshot.journal(collection).read(position.partition(), from, MAX_NOTICES);
                if (notices.size() >= MAX_NOTICES || !Journal.reaches(position, from)) {
                    return null;
                }
                notices.forEach(notice -> names.add(notice.getDocument()));
            }
        }
        return names;
    }
}
