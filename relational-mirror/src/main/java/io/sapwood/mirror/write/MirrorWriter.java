package io.sapwood.mirror.write;

import static java.util.Objects.requireNonNull;

import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Progress;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Keeps the tables of all mirrored collections, and removes those of the others. For one thread. */
public final class MirrorWriter implements AutoCloseable {
    private static final long NEVER = -1;

    private final MirrorSource source;
    private final Writing writing;
    private final Map<Long, TablesWriter> writers = new HashMap<>();
    private final ViewWriter views;
    private long sweptAt = NEVER;

    public MirrorWriter(MirrorSource source, Writing writing) {
        this.source = source;
        this.writing = writing;
        views = new ViewWriter(source, writing.database());
    }

    /**
     * Does what there is to do as of now, and tells whether the tables then have every write. After a failure it can be
     * called again. One collection's failure does not hold up the others.
     */
    public boolean advance() {
        if (!source.isReady()) {
            close();
            return false;
        }
        long catalog = source.catalogPosition();
        List<CollectionInfo> mirrored = source.collections()
                .filter(collection -> collection.settings().relationalMirror())
                .toList();
        for (long id : List.copyOf(writers.keySet())) {
            if (mirrored.stream().noneMatch(collection -> collection.id() == id)) {
                forget(id);
                sweptAt = NEVER;
            }
        }
        if (mirrored.isEmpty() && (sweptAt == catalog || !writing.database().exists())) {
            return true;
        }
        try {
            writing.database().prepare();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
        try {
            boolean current = advance(mirrored, catalog);
            if (writing.database().dialect() == Dialect.POSTGRESQL) {
                views.advance(mirrored, catalog);
            }
            if (sweptAt != catalog && sweep(catalog)) {
                sweptAt = catalog;
            }
            return current;
        } catch (RuntimeException e) {
            writing.database().doubt();
            throw e;
        }
    }

    /** Lets go of every snapshot. It can be used again. */
    @Override
    public void close() {
        List.copyOf(writers.keySet()).forEach(this::forget);
    }

    private boolean advance(List<CollectionInfo> mirrored, long catalog) {
        boolean current = true;
        RuntimeException failure = null;
        for (CollectionInfo collection : mirrored) {
            TablesWriter writer = Objects.requireNonNullElseGet(
                    writers.remove(collection.id()), () -> new TablesWriter(writing, collection));
            try (Snapshot snapshot = source.snapshot(collection)) {
                current &= writer.advance(snapshot, Progress.tokenOf(snapshot, source.partitions(collection), catalog));
                writers.put(collection.id(), writer);
            } catch (RuntimeException e) {
                // A shard that cannot be read is no fault of the database's, and queries meet it themselves.
                failure = ErrorCode.UNAVAILABLE.is(e) ? failure : e;
                current = false;
            } finally {
                // What a writer knows may rest on a transaction that was taken back.
                if (!writers.containsKey(collection.id())) {
                    writer.close();
                }
            }
        }
        if (failure != null) {
            throw failure;
        }
        return current;
    }

    private void forget(long collection) {
        requireNonNull(writers.remove(collection)).close();
    }

    /** Removes the collections that have been dropped or switched off, and tells whether none is left to remove. */
    private boolean sweep(long catalog) {
        boolean done = true;
        try (Session session = writing.database().write()) {
            for (long id : session.list(Sql.of("select id from sapwood.collections"), row -> row.number(0))) {
                // A writer that has read more of the catalog knows better.
                boolean known = Progress.read(session, id)
                        .filter(row -> row.begun().catalog() <= catalog)
                        .isPresent();
                if (known && !source.isMirrored(id)) {
                    done &= remove(session, id);
                }
            }
        }
        return done;
    }

    private boolean remove(Session session, long collection) {
        if (!TablesWriter.lock(session, collection)) {
            return false;
        }
        Batches batches = new Batches(session, writing.checkpoint());
        Sql id = Sql.bound(collection);
        session.list(Sql.of("select id from sapwood.documents where collection = %s", id), row -> row.number(0))
                .forEach(batches::clear);
        batches.flush();
        batches.run(Sql.of("delete from sapwood.documents where collection = %s", id));
        batches.run(Sql.of("delete from sapwood.paths where collection = %s", id));
        batches.run(Sql.of("delete from sapwood.collections where id = %s", id));
        session.commit();
        writing.onCommit().accept(batches.rows());
        return true;
    }
}
