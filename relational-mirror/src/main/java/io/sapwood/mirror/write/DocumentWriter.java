package io.sapwood.mirror.write;

import static java.util.Objects.requireNonNull;

import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.Rows;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import io.sapwood.mirror.write.Batches.Addition;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Makes the rows of documents those of a snapshot, within a transaction that is not its own. */
final class DocumentWriter {
    /** About so many nodes are shredded at a time, by one thread. */
    private static final int NODES_A_PIECE = 4_096;

    /** A row of the table of documents. */
    private record Mirrored(long id, long generation, long version) {
        boolean is(DocumentEntry entry) {
            return generation == entry.head().getGeneration()
                    && version == entry.head().getVersion();
        }
    }

    private final Session session;
    private final Batches batches;
    private final PathTable paths;
    private final CollectionInfo collection;
    private final Executor threads;

    DocumentWriter(Session session, Batches batches, PathTable paths, CollectionInfo collection, Executor threads) {
        this.session = session;
        this.batches = batches;
        this.paths = paths;
        this.collection = collection;
        this.threads = threads;
    }

    /**
     * @param names at least one, and few enough for a statement to list
     * @param earlier a snapshot in which a document may be as the tables have it, which spares comparing every block
     */
    void write(Set<String> names, StoredCollection now, @Nullable StoredCollection earlier) {
        Map<String, Mirrored> known = new HashMap<>();
        try (Rows rows = session.query(Sql.of(
                "select name, id, generation, version from sapwood.documents where collection = %s and name in (%s)",
                Sql.number(collection.id()),
                Sql.join(", ", names.stream().map(Sql::bound).toList())))) {
            while (rows.next()) {
                known.put(rows.string(0), new Mirrored(rows.number(1), rows.number(2), rows.number(3)));
            }
        }
        Map<String, DocumentEntry> fresh = new LinkedHashMap<>();
        List<Long> gone = new ArrayList<>();
        for (String name : names) {
            DocumentEntry entry = now.entry(name).orElse(null);
            Mirrored mirrored = known.get(name);
            if (entry != null && mirrored == null) {
                fresh.put(name, entry);
            } else if (entry == null && mirrored != null) {
                gone.add(mirrored.id());
            } else if (entry != null && mirrored != null && !mirrored.is(entry)) {
                update(
                        mirrored,
                        now.open(entry),
                        earlier == null
                                ? null
                                : earlier.entry(name)
                                        .filter(mirrored::is)
                                        .map(earlier::open)
                                        .orElse(null));
            }
        }
        if (!gone.isEmpty()) {
            gone.forEach(batches::clear);
            batches.run(Sql.of("delete from sapwood.documents where %s", Sql.among(Sql.of("id"), gone)));
        }
        if (!fresh.isEmpty()) {
            register(fresh.values())
                    .forEach(row -> copy(row.getValue(), now.open(requireNonNull(fresh.get(row.getKey())))));
        }
    }

    private void update(Mirrored mirrored, StoredDocument document, @Nullable StoredDocument base) {
        DocumentHead head = document.entry().head();
        if (mirrored.generation() != head.getGeneration()
                || !new RowChanges(session, batches, mirrored.id(), this::shredder, document, base).write(threads)) {
            batches.clear(mirrored.id());
            copy(mirrored.id(), document);
        }
        batches.run(Sql.of(
                "update sapwood.documents set generation = %s, version = %s, nodes = %s where id = %s",
                Sql.bound(head.getGeneration()),
                Sql.bound(head.getVersion()),
                Sql.bound(head.getNodes()),
                Sql.bound(mirrored.id())));
    }

    /** Gives the names with their ids. */
    private List<Map.Entry<String, Long>> register(Collection<DocumentEntry> entries) {
        List<Sql> rows = entries.stream()
                .map(entry -> Sql.of(
                        "(%s, %s, %s, %s, %s)",
                        Sql.number(collection.id()),
                        Sql.bound(entry.name()),
                        Sql.number(entry.head().getGeneration()),
                        Sql.number(entry.head().getVersion()),
                        Sql.number(entry.head().getNodes())))
                .toList();
        return session.insert(
                Sql.of(
                        "insert into sapwood.documents (collection, name, generation, version, nodes) values %s",
                        Sql.join(", ", rows)),
                Sql.of("name, id"),
                row -> Map.entry(row.string(0), row.number(1)));
    }

    private void copy(long id, StoredDocument document) {
        SortKeys.Span all = SortKeys.DOCUMENT;
        batches.add(new Addition(Table.NODES, new @Nullable Object[] {
            id,
            0L,
            null,
            paths.root(session),
            "",
            all.start().toByteArray(),
            null,
            null,
            all.end().toByteArray()
        }));
        int blocks = Math.max(NODES_A_PIECE / collection.settings().blockSize(), 1);
        Ahead.run(
                threads,
                (document.blockCount() - 1) / blocks + 1,
                piece -> shred(id, document, piece * blocks, Math.min((piece + 1) * blocks, document.blockCount())),
                rows -> rows.forEach(batches::add));
    }

    private List<Addition> shred(long id, StoredDocument document, int from, int to) {
        List<Addition> out = new ArrayList<>();
        Shredder shredder = shredder(document);
        for (int ordinal = from; ordinal < to; ordinal++) {
            List<NodeRow> rows = shredder.rows(ordinal);
            rows.forEach(row -> out.add(row.addition(id)));
            BitSet every = new BitSet();
            every.set(0, rows.size());
            shredder.wordRows(id, ordinal, rows, every, out::add);
            if (Digests.areStored(session)) {
                out.add(Digests.addition(
                        id, document.summary(ordinal).number(), new Digests().of(shredder, ordinal, rows)));
            }
        }
        return out;
    }

    private Shredder shredder(StoredDocument document) {
        return new Shredder(session, paths, collection.settings(), document);
    }
}
