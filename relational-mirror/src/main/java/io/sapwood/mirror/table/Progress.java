package io.sapwood.mirror.table;

import io.sapwood.model.log.Token;
import io.sapwood.store.Journal;
import io.sapwood.store.Snapshot;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A collection's row: who writes its tables, and how far they have come.
 *
 * @param commits goes up with each transaction, by which other writers know that this one lives
 * @param applied no document is older than this point of the log. It names no partition before the first copy is whole.
 * @param begun no document is newer than this one
 */
public record Progress(String writer, long commits, Token applied, Token begun) {
    public static Optional<Progress> read(Session session, long collection) {
        return session.first(
                Sql.of(
                        "select writer, transactions, applied, begun from sapwood.collections where id = %s",
                        Sql.bound(collection)),
                row -> new Progress(
                        row.string(0), row.number(1), Token.parse(row.string(2)), Token.parse(row.string(3))));
    }

    /** Where a snapshot stands. */
    public static Token tokenOf(Snapshot snapshot, List<Integer> partitions, long catalog) {
        return new Token(
                catalog,
                partitions.stream()
                        .collect(Collectors.toMap(
                                partition -> partition,
                                partition -> snapshot.position(partition).events())));
    }

    /** Whether the tables have every write to the collection that the snapshot, which stands at the token, has. */
    public boolean covers(Snapshot snapshot, Token at, long collection) {
        return !applied.events().isEmpty()
                && at.events().entrySet().stream().allMatch(now -> {
                    long from = applied.events().getOrDefault(now.getKey(), 0L);
                    return from >= now.getValue()
                            || (Journal.reaches(snapshot.position(now.getKey()), from)
                                    && snapshot.journal(collection)
                                            .read(now.getKey(), from, 1)
                                            .isEmpty());
                });
    }

    /** Whether a writer at the token would take no document back in time. */
    public boolean allowsWriterAt(Token at) {
        return begun.events().entrySet().stream()
                .allMatch(events -> at.events().getOrDefault(events.getKey(), Long.MAX_VALUE) >= events.getValue());
    }
}
