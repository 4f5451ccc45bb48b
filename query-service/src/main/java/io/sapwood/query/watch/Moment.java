package io.sapwood.query.watch;

import io.sapwood.engine.watch.Difference;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.log.Token;
import io.sapwood.model.wire.Notice;
import io.sapwood.store.Journal;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A snapshot of a collection, with its place in the log. */
record Moment(CollectionInfo collection, Snapshot snapshot, List<LogPosition> positions) {
    /** More writes than this between two moments are not looked through. */
    private static final int MAX_NOTICES = 16 * Difference.MAX_DOCUMENTS;

    /** Another hold on it, whose snapshot the caller closes. */
    Moment share() {
        return new Moment(collection, snapshot.share(), positions);
    }

    /** @param watched the collection as its watch knows it */
    String token(CollectionInfo watched) {
        Map<Integer, Long> events =
                positions.stream().collect(Collectors.toMap(LogPosition::partition, LogPosition::events));
        return new Token(Math.max(watched.createdAt(), watched.library().version()) + 1, events).toString();
    }

    StoredCollection documents() {
        return snapshot.collection(collection.id());
    }

    Difference since(Moment before) {
        return new Difference(before.documents(), documents(), changedDocuments(before));
    }

    /** Null if they are not known. */
    private @Nullable Set<String> changedDocuments(Moment before) {
        Set<String> names = new HashSet<>();
        for (int at = 0; at < positions.size(); at++) {
            LogPosition position = positions.get(at);
            long from = before.positions.get(at).events();
            if (from < position.events()) {
                List<Notice> notices = snapshot.journal(collection.id()).read(position.partition(), from, MAX_NOTICES);
                if (notices.size() >= MAX_NOTICES || !Journal.reaches(position, from)) {
                    return null;
                }
                notices.forEach(notice -> names.add(notice.getDocument()));
            }
        }
        return names;
    }
}
