package io.sapwood.store;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.wire.Notice;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreBatch;
import io.sapwood.store.rocks.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The notices of one collection's recent writes, in one snapshot. Within a partition they are in the order of the log. */
public final class Journal {
    /** Notices are kept for this many node events of their partition. */
    static final long KEPT_EVENTS = 1 << 18;

    private final long collection;
    private final View view;

    Journal(long collection, View view) {
        this.collection = collection;
        this.view = view;
    }

    /** Whether the journal has every notice from this offset up to the position. */
    public static boolean reaches(LogPosition position, long offset) {
        return offset >= Math.max(position.noticesFrom(), position.events() - KEPT_EVENTS);
    }

    /** The notices of node events from this offset on: {@code limit} of them, and any more that the last one's write has. */
    public List<Notice> read(int partition, long offset, int limit) {
        List<Notice> notices = new ArrayList<>();
        try (View.Scan scan = view.scan(
                Family.RECORDS,
                Keys.notice(collection, partition, offset),
                Keys.notice(collection, partition, Long.MAX_VALUE))) {
            for (boolean more = false; (more || notices.size() < limit) && scan.next(); ) {
                Notice notice = Notice.parseFrom(scan.value());
                notices.add(notice);
                more = notice.getMore();
            }
        } catch (InvalidProtocolBufferException e) {
            throw new FormatException.Corrupt("A stored notice is malformed: " + e.getMessage());
        }
        return notices;
    }

    /** Now and then, as a partition moves on, deletes what is no longer kept of it. */
    static void trim(StoreBatch batch, Set<Long> collections, LogPosition before, LogPosition now) {
        long step = KEPT_EVENTS / 16;
        if (now.events() > KEPT_EVENTS && now.events() / step != before.events() / step) {
            collections.forEach(collection -> batch.deleteRange(
                    Family.RECORDS,
                    Keys.notice(collection, now.partition(), 0),
                    Keys.notice(collection, now.partition(), now.events() - KEPT_EVENTS)));
        }
    }
}
