package io.sapwood.mirror.write;

import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Gathers changes to rows, and sends them in batches. */
final class Batches {
    private static final int MAX_ROWS = 4_000;
    private static final int MAX_CHARS = 2 << 20;

    /** In the order in which they are sent. Those of nodes and attributes take {@link NodeRow#values}. */
    enum Change {
        DELETE_WORDS(Sql.of("delete from sapwood.words where document = ? and node = ?")),
        DELETE_NODE(Sql.of("delete from sapwood.nodes where document = ? and id = ?")),
        DELETE_ATTRIBUTE(Sql.of("delete from sapwood.attributes where document = ? and id = ?")),
        DELETE_BLOCK(Sql.of("delete from sapwood.blocks where document = ? and block = ?")),
        UPDATE_NODE(Sql.of("update sapwood.nodes set parent = ?, path = ?, prefix = ?, bucket_start = ?, content = ?,"
                + " number = ?, bucket_end = ? where document = ? and id = ?")),
        UPDATE_ATTRIBUTE(Sql.of("update sapwood.attributes set parent = ?, path = ?, prefix = ?, bucket_start = ?,"
                + " content = ?, number = ? where document = ? and id = ?")),
        UPDATE_BLOCK(Sql.of("update sapwood.blocks set digests = ? where document = ? and block = ?")),
        INSERT_NODE(Sql.of("insert into sapwood.nodes (parent, path, prefix, bucket_start, content, number, bucket_end,"
                + " document, id) values (?, ?, ?, ?, ?, ?, ?, ?, ?)")),
        INSERT_ATTRIBUTE(Sql.of("insert into sapwood.attributes (parent, path, prefix, bucket_start, content, number,"
                + " document, id) values (?, ?, ?, ?, ?, ?, ?, ?)")),
        INSERT_WORD(
                Sql.of(
                        "insert into sapwood.words (document, node, place, word, form, element, detached) values (?, ?, ?, ?, ?, ?, ?)")),
        INSERT_BLOCK(Sql.of("insert into sapwood.blocks (digests, document, block) values (?, ?, ?)"));

        private final Sql sql;

        Change(Sql sql) {
            this.sql = sql;
        }
    }

    private final Session session;
    private final Runnable checkpoint;
    private final Map<Change, List<List<Object>>> waiting = new EnumMap<>(Change.class);
    private int waitingRows;
    private long waitingChars;
    private long written;

    /** @param checkpoint is run before each batch, and stops the writer by throwing */
    Batches(Session session, Runnable checkpoint) {
        this.session = session;
        this.checkpoint = checkpoint;
    }

    void add(Change change, List<Object> values) {
        waiting.computeIfAbsent(change, absent -> new ArrayList<>()).add(values);
        for (Object value : values) {
            waitingChars += value instanceof String text ? text.length() : 0;
        }
        if (++waitingRows >= MAX_ROWS || waitingChars >= MAX_CHARS) {
            flush();
        }
    }

    /** Runs a statement now, after those that wait. */
    void run(Sql statement) {
        flush();
        written += session.update(statement);
    }

    void flush() {
        checkpoint.run();
        waiting.forEach((change, batch) -> written += session.batch(change.sql, batch));
        waiting.clear();
        waitingRows = 0;
        waitingChars = 0;
    }

    /** The rows that have been inserted, updated or deleted, and those that wait. */
    long rows() {
        return written + waitingRows;
    }
}
