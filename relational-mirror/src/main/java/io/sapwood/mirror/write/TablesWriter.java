package io.sapwood.mirror.write;

import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.Progress;
import io.sapwood.mirror.table.Rows;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.log.Token;
import io.sapwood.store.Journal;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one collection's tables up with the snapshots that it is shown.
 *
 * <p>A transaction locks the collection's row, and changes that row with the others. So writers can come and go without
 * harm, as long as none is behind what another has begun. To spare them from taking turns, the one that the row names
 * keeps its place until the others have seen it leave work undone for a while.
 */
final class TablesWriter implements AutoCloseable {
    /** After this many rows a transaction ends with its group of documents, unless that could part the documents of one write. */
    private static final int ROWS_A_TRANSACTION = 100_000;

    /** Documents are looked up and registered in groups of this many. */
    private static final int GROUP = 128;

    private static final int ROWS_BEFORE_ANALYSIS = 200;
    private static final int PAGE = 1_000;

    /** How often the row is looked at, and the position in it moved on, while nothing changes here. */
    private static final long IDLE_LOOK_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** @param separable whether the tables may be read with only some of them written */
    private record Changed(Iterator<String> names, boolean separable) {}

    private final Writing writing;
    private final CollectionInfo collection;

    /** The row as it was last seen, since when it has stood so with work undone, and when it was last read. */
    private @Nullable Progress seen;

    private long stalledSinceNanos;
    private long lookedNanos;

    /** While this is the writer: the paths, and the snapshot that the tables equal. */
    private @Nullable PathTable paths;

    private @Nullable Snapshot base;
    private long rowsSinceAnalysis;
    private long rowsEver;

    TablesWriter(Writing writing, CollectionInfo collection) {
        this.writing = writing;
        this.collection = collection;
    }

    /** Tells whether the tables now have every write of the snapshot, which stands at the token. */
    boolean advance(Snapshot snapshot, Token at) {
        long now = System.nanoTime();
        if (seen != null && now - lookedNanos < IDLE_LOOK_NANOS) {
            boolean current = seen.covers(snapshot, at, collection.id());
            if (current || !isMine(seen)) {
                moveBase(isMine(seen) ? snapshot : null);
                return current;
            }
        }
        lookedNanos = now;
        try (Session session = writing.database().write()) {
            Progress found = Progress.read(session, collection.id()).orElseGet(() -> register(session, at));
            boolean current = found.covers(snapshot, at, collection.id());
            boolean moved = !found.equals(seen);
            if (moved) {
                close();
            }
            stalledSinceNanos = moved || current ? now : stalledSinceNanos;
            seen = found;
            boolean due = isMine(found)
                    ? !found.applied().events().equals(at.events())
                    : !current && now - stalledSinceNanos >= writing.patience().toNanos();
            if (current && isMine(found)) {
                moveBase(snapshot);
            }
            return (due && found.allowsWriterAt(at)) ? write(session, found, snapshot, at) : current;
        }
    }

    /** Lets go of the snapshot. The next advance does without it. */
    @Override
    public void close() {
        moveBase(null);
        paths = null;
    }

    private boolean isMine(Progress progress) {
        return progress.writer().equals(writing.name());
    }

    private Progress register(Session session, Token at) {
        Token start = Token.ofCatalog(at.catalog());
        session.update(Sql.of(
                "insert into sapwood.collections (id, name, writer, transactions, applied, begun) values (%s, %s, %s, 0, %s, %s)",
                Sql.bound(collection.id()),
                Sql.bound(collection.name()),
                Sql.bound(writing.name()),
                Sql.bound(start.toString()),
                Sql.bound(start.toString())));
        return new Progress(writing.name(), 0, start, start);
    }

    private boolean write(Session session, Progress found, Snapshot snapshot, Token at) {
        if (!lock(session, found)) {
            return false;
        }
        Progress progress = found;
        paths = paths == null ? new PathTable(session, collection.id()) : paths;
        Batches batches = new Batches(session, writing.checkpoint());
        DocumentWriter documents = new DocumentWriter(session, batches, paths, collection, writing.threads());
        StoredCollection now = snapshot.collection(collection.id());
        long committed = 0;
        Changed changed = changed(session, found.applied(), snapshot);
        for (Iterator<String> names = changed.names(); names.hasNext(); ) {
            Set<String> group = new LinkedHashSet<>();
            while (names.hasNext() && group.size() < GROUP) {
                group.add(names.next());
            }
            documents.write(group, now, base == null ? null : base.collection(collection.id()));
            if (changed.separable() && batches.rows() - committed >= ROWS_A_TRANSACTION && names.hasNext()) {
                progress = commit(session, batches, progress, progress.applied(), at, committed);
                committed = batches.rows();
                if (!lock(session, progress)) {
                    return false;
                }
            }
        }
        commit(session, batches, progress, at, at, committed);
        moveBase(snapshot);
        analyzeIfDue(session);
        return true;
    }

    /** False if another writer has the row, or has changed it. */
    private boolean lock(Session session, Progress expected) {
        return lock(session, collection.id())
                && Progress.read(session, collection.id()).equals(Optional.of(expected));
    }

    static boolean lock(Session session, long collection) {
        session.beginWriting();
        return session.first(
                        Sql.of(
                                "select id from sapwood.collections where id = %s%s",
                                Sql.bound(collection), session.dialect().locking()),
                        row -> row.number(0))
                .isPresent();
    }

    private Progress commit(
            Session session, Batches batches, Progress before, Token applied, Token begun, long rowsBefore) {
        Progress after = new Progress(writing.name(), before.commits() + 1, applied, begun);
        batches.flush();
        session.update(Sql.of(
                "update sapwood.collections set writer = %s, transactions = %s, applied = %s, begun = %s where id = %s",
                Sql.bound(after.writer()),
                Sql.bound(after.commits()),
                Sql.bound(applied.toString()),
                Sql.bound(begun.toString()),
                Sql.bound(collection.id())));
        session.commit();
        seen = after;
        rowsSinceAnalysis += batches.rows() - rowsBefore;
        writing.onCommit().accept(batches.rows() - rowsBefore);
        return after;
    }

    /** The documents that may differ: those in the journal, or else all that either side has. Some may come twice. */
    private Changed changed(Session session, Token applied, Snapshot snapshot) {
        boolean journalled = !applied.events().isEmpty()
                && applied.events().entrySet().stream()
                        .allMatch(from -> Journal.reaches(snapshot.position(from.getKey()), from.getValue()));
        if (journalled) {
            Journal journal = snapshot.journal(collection.id());
            Set<String> names = new LinkedHashSet<>();
            AtomicBoolean joined = new AtomicBoolean();
            applied.events()
                    .forEach((partition, from) -> Stream.iterate(
                                    journal.read(partition, from, PAGE),
                                    page -> !page.isEmpty(),
                                    page -> page.size() < PAGE
                                            ? List.of()
                                            : journal.read(
                                                    partition,
                                                    page.get(PAGE - 1).getOffset() + 1,
                                                    PAGE))
                            .forEach(page -> page.forEach(notice -> {
                                names.add(notice.getDocument());
                                joined.compareAndSet(false, notice.getMore());
                            })));
            return new Changed(names.iterator(), !joined.get());
        }
        StoredCollection now = snapshot.collection(collection.id());
        List<String> gone = new ArrayList<>();
        try (Rows rows = session.query(
                Sql.of("select name from sapwood.documents where collection = %s", Sql.bound(collection.id())))) {
            while (rows.next()) {
                if (now.entry(rows.string(0)).isEmpty()) {
                    gone.add(rows.string(0));
                }
            }
        }
        // Nobody reads a first copy before it is whole.
        return new Changed(
                Stream.concat(gone.stream(), now.entries().map(DocumentEntry::name))
                        .iterator(),
                applied.events().isEmpty());
    }

    /** Without statistics of a fresh load, the first queries would get plans that were made for empty tables. */
    private void analyzeIfDue(Session session) {
        if (rowsSinceAnalysis >= Math.max(ROWS_BEFORE_ANALYSIS, rowsEver / 2)) {
            rowsEver += rowsSinceAnalysis;
            rowsSinceAnalysis = 0;
            session.dialect().analysis().forEach(session::update);
            session.commit();
        }
    }

    private void moveBase(@Nullable Snapshot snapshot) {
        if (base != null) {
            base.close();
        }
        base = snapshot == null ? null : snapshot.share();
    }
}
