package io.sapwood.mirror.write;

import static java.util.Objects.requireNonNull;

import io.sapwood.mirror.table.Paths;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import io.sapwood.mirror.write.Batches.Change;
import io.sapwood.mirror.write.Digests.Digest;
import io.sapwood.model.block.Block;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.WordTerms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Makes the rows of documents those of a snapshot, within a transaction that is not its own. */
final class DocumentWriter {
    /** When more of a document's nodes than this have to be compared, it is copied anew. */
    private static final int MAX_COMPARED_NODES = 300_000;

    /** H2 holds the rows of a delete in memory, so one covers no more ids than this. */
    private static final int DELETED_AT_ONCE = 10_000;

    /** A row of the table of documents. */
    private record Mirrored(long id, long generation, long version) {
        boolean is(DocumentEntry entry) {
            return generation == entry.head().getGeneration()
                    && version == entry.head().getVersion();
        }
    }

    private final Session session;
    private final Batches batches;
    private final Paths paths;
    private final CollectionInfo collection;
    private final Digests digests = new Digests();

    DocumentWriter(Session session, Batches batches, Paths paths, CollectionInfo collection) {
        this.session = session;
        this.batches = batches;
        this.paths = paths;
        this.collection = collection;
    }

    /** @param earlier a snapshot in which the document may be as the tables have it, which spares comparing every block */
    void write(String name, StoredCollection now, @Nullable StoredCollection earlier) {
        DocumentEntry entry = now.entry(name).orElse(null);
        Mirrored mirrored = session.first(
                        Sql.of(
                                "select id, generation, version from sapwood.documents where collection = %s and name = %s",
                                Sql.bound(collection.id()), Sql.bound(name)),
                        row -> new Mirrored(row.number(0), row.number(1), row.number(2)))
                .orElse(null);
        if (entry == null) {
            if (mirrored != null) {
                remove(session, batches, mirrored.id());
            }
        } else if (mirrored == null) {
            copy(register(entry), now.open(entry));
        } else if (!mirrored.is(entry)) {
            StoredDocument document = now.open(entry);
            StoredDocument base = earlier == null
                    ? null
                    : earlier.entry(name)
                            .filter(mirrored::is)
                            .map(earlier::open)
                            .orElse(null);
            if (mirrored.generation() != entry.head().getGeneration() || !patch(mirrored.id(), document, base)) {
                clear(session, batches, mirrored.id());
                copy(mirrored.id(), document);
            }
            batches.run(Sql.of(
                    "update sapwood.documents set generation = %s, version = %s, nodes = %s where id = %s",
                    Sql.bound(entry.head().getGeneration()),
                    Sql.bound(entry.head().getVersion()),
                    Sql.bound(entry.head().getNodes()),
                    Sql.bound(mirrored.id())));
        }
    }

    static void remove(Session session, Batches batches, long document) {
        clear(session, batches, document);
        batches.run(Sql.of("delete from sapwood.documents where id = %s", Sql.bound(document)));
    }

    private static void clear(Session session, Batches batches, long document) {
        for (Table table : Table.values()) {
            for (long from = 0; ; from += DELETED_AT_ONCE) {
                Sql rest = Sql.of(
                        "from %s where document = %s and %s >= %s",
                        table.sql(), Sql.bound(document), table.key(), Sql.bound(from));
                Optional<Long> next = session.first(
                        Sql.of(
                                "select %s %s order by document, %s fetch first 1 row only",
                                table.key(), rest, table.key()),
                        row -> row.number(0));
                if (next.isEmpty()) {
                    break;
                }
                from = next.get();
                batches.run(Sql.of("delete %s and %s < %s", rest, table.key(), Sql.bound(from + DELETED_AT_ONCE)));
            }
        }
    }

    private long register(DocumentEntry entry) {
        return session.insert(
                Sql.of(
                        "insert into sapwood.documents (collection, name, generation, version, nodes) values (?, ?, ?, ?, ?)"),
                collection.id(),
                entry.name(),
                entry.head().getGeneration(),
                entry.head().getVersion(),
                entry.head().getNodes());
    }

    private void copy(long id, StoredDocument document) {
        batches.add(
                Change.INSERT_NODE,
                List.of(
                        Session.Null.LONG,
                        paths.root(session),
                        "",
                        SortKeys.DOCUMENT.start().toByteArray(),
                        Session.Null.STRING,
                        Session.Null.DOUBLE,
                        SortKeys.DOCUMENT.end().toByteArray(),
                        id,
                        0L));
        Shredder shredder = new Shredder(session, paths, collection.settings(), document);
        for (int ordinal = 0; ordinal < document.blockCount(); ordinal++) {
            byte[] record = writeRows(id, shredder, ordinal, new HashMap<>());
            batches.add(
                    Change.INSERT_BLOCK,
                    List.of(record, id, document.summary(ordinal).number()));
        }
    }

    /** Writes the rows that differ, unless there are too many to find out. */
    private boolean patch(long id, StoredDocument document, @Nullable StoredDocument base) {
        BitSet numbers = suspects(id, document, base);
        Shredder shredder = new Shredder(session, paths, collection.settings(), document);
        // A node may move to another block, so the old digests of all blocks that differ are pooled.
        Map<Long, Digest> old = new HashMap<>();
        SortedMap<Integer, Change> rewritten = new TreeMap<>();
        List<Integer> gone = new ArrayList<>();
        for (int number : numbers.stream()
                .boxed()
                .sorted(Comparator.comparing(document::ordinalOf))
                .toList()) {
            batches.flush();
            int ordinal = document.ordinalOf(number);
            Optional<byte[]> stored = session.first(
                    Sql.of(
                            "select digests from sapwood.blocks where document = %s and block = %s",
                            Sql.bound(id), Sql.bound(number)),
                    row -> row.bytes(0));
            if (stored.isEmpty()) {
                rewritten.put(ordinal, Change.INSERT_BLOCK);
            } else if (ordinal == Block.NONE) {
                gone.add(number);
                Digests.decode(stored.get(), old);
            } else if (!Arrays.equals(
                    stored.get(), Digests.encode(digests.of(shredder, ordinal, shredder.rows(ordinal))))) {
                rewritten.put(ordinal, Change.UPDATE_BLOCK);
                Digests.decode(stored.get(), old);
            }
            if (old.size() > MAX_COMPARED_NODES) {
                return false;
            }
        }
        rewritten.forEach((ordinal, change) -> batches.add(
                change,
                List.of(
                        writeRows(id, shredder, ordinal, old),
                        id,
                        document.summary(ordinal).number())));
        gone.forEach(number -> batches.add(Change.DELETE_BLOCK, List.of(id, number)));
        old.forEach((node, digest) -> {
            batches.add(
                    digest.table() == Table.NODES ? Change.DELETE_NODE : Change.DELETE_ATTRIBUTE, List.of(id, node));
            if (digest.words() != 0) {
                batches.add(Change.DELETE_WORDS, List.of(id, node));
            }
        });
        return true;
    }

    /** The numbers of the blocks whose rows may differ from those in the tables. Each is in the document, or in the tables. */
    private BitSet suspects(long id, StoredDocument document, @Nullable StoredDocument base) {
        BitSet numbers = new BitSet();
        if (base == null) {
            IntStream.range(0, document.blockCount())
                    .forEach(ordinal -> numbers.set(document.summary(ordinal).number()));
            session.list(Sql.of("select block from sapwood.blocks where document = %s", Sql.bound(id)), row ->
                            (int) row.number(0))
                    .forEach(numbers::set);
        } else {
            Shredder.affectedBy(document, document.blocksNotSharedWith(base)).stream()
                    .forEach(ordinal -> numbers.set(document.summary(ordinal).number()));
            Arrays.stream(base.blocksNotSharedWith(document))
                    .forEach(ordinal -> numbers.set(base.summary(ordinal).number()));
        }
        return numbers;
    }

    /** Writes what differs from the old digests, takes the block's nodes out of those, and gives its new ones. */
    private byte[] writeRows(long id, Shredder shredder, int ordinal, Map<Long, Digest> old) {
        List<NodeRow> rows = shredder.rows(ordinal);
        Map<Long, Digest> fresh = digests.of(shredder, ordinal, rows);
        BitSet reworded = new BitSet();
        for (int at = 0; at < rows.size(); at++) {
            NodeRow row = rows.get(at);
            Digest before = old.remove(row.id());
            Digest after = requireNonNull(fresh.get(row.id()));
            boolean node = after.table() == Table.NODES;
            if (before == null) {
                batches.add(node ? Change.INSERT_NODE : Change.INSERT_ATTRIBUTE, row.values(id));
            } else if (before.row() != after.row()) {
                batches.add(node ? Change.UPDATE_NODE : Change.UPDATE_ATTRIBUTE, row.values(id));
            }
            long oldWords = before == null ? 0 : before.words();
            reworded.set(at, oldWords != after.words());
            if (oldWords != 0 && reworded.get(at)) {
                batches.add(Change.DELETE_WORDS, List.of(id, row.id()));
            }
        }
        shredder.words(
                ordinal,
                rows,
                reworded,
                (row, place, words, at, element) -> batches.add(
                        Change.INSERT_WORD,
                        List.of(
                                id,
                                rows.get(row).id(),
                                place,
                                spelling(words.term(at)),
                                words.hasForm(at) ? spelling(words.formOrTerm(at)) : Session.Null.STRING,
                                element,
                                words.isDetached(at))));
        return Digests.encode(fresh);
    }

    private static String spelling(BytesRef term) {
        return WordTerms.spelling(term).utf8ToString();
    }
}
