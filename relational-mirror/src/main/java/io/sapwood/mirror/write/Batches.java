package io.sapwood.mirror.write;

import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gathers changes to rows, and sends them in batches: first what is deleted, and then what is added. */
final class Batches {
    private static final int MAX_ROWS = 60_000;
    private static final int MAX_CHARS = 4 << 20;
    private static final int KEYS_A_STATEMENT = 4_000;

    /** H2 holds the rows of a delete in memory, so one covers no more keys than this. */
    private static final int DELETED_AT_ONCE = 10_000;

    /** A row for a table. */
    @SuppressWarnings("ArrayRecordComponent") // There are millions, and none is compared.
    record Addition(Table table, @Nullable Object[] values) {}

    private record Part(Table table, long document) {}

    private final Session session;
    private final Runnable checkpoint;
    private final List<Long> cleared = new ArrayList<>();
    private final Map<Part, List<Long>> deleted = new LinkedHashMap<>();
    private final Map<Table, List<@Nullable Object[]>> added = new EnumMap<>(Table.class);
    private int waitingRows;
    private long waitingChars;
    private long written;

    /** @param checkpoint is run before each batch, and stops the writer by throwing */
    Batches(Session session, Runnable checkpoint) {
        this.session = session;
        this.checkpoint = checkpoint;
    }

    void add(Addition row) {
        added.computeIfAbsent(row.table(), absent -> new ArrayList<>()).add(row.values());
        for (Object value : row.values()) {
            waitingChars += value instanceof String text ? text.length() : 0;
        }
        count();
    }

    /** Deletes a document's rows that have this {@linkplain Table#key key}. */
    void delete(Table table, long document, long key) {
        deleted.computeIfAbsent(new Part(table, document), absent -> new ArrayList<>())
                .add(key);
        count();
    }

    /** Deletes all of a document's content. */
    void clear(long document) {
        cleared.add(document);
        count();
    }

    /** Throws if the writer is to stop. Safe for any thread. */
    void check() {
        checkpoint.run();
    }

    /** Runs a statement on another table, at once. */
    void run(Sql statement) {
        checkpoint.run();
        written += session.update(statement);
    }

    void flush() {
        checkpoint.run();
        for (Table table : session.dialect().tables()) {
            if (session.dialect() == Dialect.H2) {
                cleared.forEach(document -> clearByRanges(table, document));
            } else {
                deleteWhere(table, Sql.TRUE, Sql.of("document"), cleared);
            }
        }
        deleted.forEach((part, keys) -> deleteWhere(
                part.table(),
                Sql.of("document = %s", Sql.number(part.document())),
                part.table().key(),
                keys));
        added.forEach((table, rows) -> {
            session.append(table, rows);
            written += rows.size();
        });
        cleared.clear();
        deleted.clear();
        added.clear();
        waitingRows = 0;
        waitingChars = 0;
    }

    /** The rows that have been inserted, updated or deleted, and those that wait. */
    long rows() {
        return written + waitingRows;
    }

    private void count() {
        if (++waitingRows >= MAX_ROWS || waitingChars >= MAX_CHARS) {
            flush();
        }
    }

    private void deleteWhere(Table table, Sql condition, Sql column, List<Long> values) {
        for (int from = 0; from < values.size(); from += KEYS_A_STATEMENT) {
            Sql among = Sql.among(column, values.subList(from, Math.min(from + KEYS_A_STATEMENT, values.size())));
            run(Sql.of("delete from %s where %s and %s", table.sql(), condition, among));
        }
    }

    private void clearByRanges(Table table, long document) {
        for (long from = 0; ; from += DELETED_AT_ONCE) {
            Sql rest = Sql.of(
                    "from %s where document = %s and %s >= %s",
                    table.sql(), Sql.bound(document), table.key(), Sql.bound(from));
            Optional<Long> next = session.first(
                    Sql.of("select %s %s order by document, %s fetch first 1 row only", table.key(), rest, table.key()),
                    row -> row.number(0));
            if (next.isEmpty()) {
                return;
            }
            from = next.get();
            run(Sql.of("delete %s and %s < %s", rest, table.key(), Sql.bound(from + DELETED_AT_ONCE)));
        }
    }
}
