package io.sapwood.mirror.write;

import static java.util.Objects.requireNonNull;

import io.sapwood.mirror.table.Rows;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import io.sapwood.mirror.write.Digests.Digest;
import io.sapwood.model.block.Block;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the rows by which a version of a document differs from what the tables have. It finds them by their {@link Digests}.
 * The old ones are in the table of blocks, or else are computed from the version that the tables have.
 */
final class RowChanges {
    /** When more rows than this are out of date, the document is copied anew. */
    private static final int MAX_STALE_NODES = 300_000;

    /** So it is where comparing more than this many blocks, and over a quarter of all, would take longer. */
    private static final int MANY_BLOCKS = 1_000;

    private static final int BLOCKS_A_PIECE = 16;

    /**
     * How a block differs.
     *
     * @param fresh its rows that the tables lack, or have otherwise
     * @param stale the rows of the tables that it no longer has as they are
     */
    private record Difference(int number, BitSet fresh, Map<Long, Digest> stale) {}

    private final Session session;
    private final Batches batches;
    private final long id;
    private final Function<StoredDocument, Shredder> shredders;
    private final StoredDocument document;
    private final @Nullable StoredDocument base;

    /** A node may move to another block, so the stale rows of all blocks are pooled. */
    private final Map<Long, Digest> stale = new HashMap<>();

    private final Map<Integer, BitSet> freshByBlock = new LinkedHashMap<>();

    /** @param base the version that the tables have, if it is at hand */
    RowChanges(
            Session session,
            Batches batches,
            long id,
            Function<StoredDocument, Shredder> shredders,
            StoredDocument document,
            @Nullable StoredDocument base) {
        this.session = session;
        this.batches = batches;
        this.id = id;
        this.shredders = shredders;
        this.document = document;
        this.base = base;
    }

    /** False, with nothing written, if the document has to be copied anew or is better so. */
    boolean write(Executor threads) {
        boolean stored = Digests.areStored(session);
        if (base == null && !stored) {
            return false;
        }
        List<Integer> suspects = suspects().stream()
                .boxed()
                .sorted(Comparator.comparing(document::ordinalOf))
                .toList();
        if (!stored && suspects.size() > Math.max(MANY_BLOCKS, document.blockCount() / 4)) {
            return false;
        }
        // The table of blocks is read through the session, which is this thread's.
        Ahead.run(
                stored ? Runnable::run : threads,
                (suspects.size() + BLOCKS_A_PIECE - 1) / BLOCKS_A_PIECE,
                piece -> compare(suspects.subList(
                        piece * BLOCKS_A_PIECE, Math.min((piece + 1) * BLOCKS_A_PIECE, suspects.size()))),
                differences -> differences.forEach(this::note));
        if (stale.size() > MAX_STALE_NODES) {
            return false;
        }
        Shredder shredder = shredders.apply(document);
        freshByBlock.forEach((number, fresh) -> rewrite(shredder, number, fresh));
        stale.forEach((node, digest) -> {
            batches.delete(digest.table(), id, node);
            if (digest.words() != 0) {
                batches.delete(shredder.wordTable(), id, node);
            }
        });
        return true;
    }

    /** The numbers of the blocks whose rows may differ from those in the tables. Each is in the document, or in the tables. */
    private BitSet suspects() {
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
            for (int ordinal : base.blocksNotSharedWith(document)) {
                numbers.set(base.summary(ordinal).number());
            }
        }
        return numbers;
    }

    private List<Difference> compare(List<Integer> numbers) {
        batches.check();
        Shredder shredder = shredders.apply(document);
        Map<Integer, Map<Long, Digest>> old =
                base == null || Digests.areStored(session) ? stored(numbers) : computed(base, numbers);
        List<Difference> differences = new ArrayList<>();
        for (int number : numbers) {
            Map<Long, Digest> before = old.getOrDefault(number, new HashMap<>());
            BitSet fresh = new BitSet();
            int row = 0;
            for (Map.Entry<Long, Digest> node :
                    digests(shredder, document.ordinalOf(number)).entrySet()) {
                fresh.set(row++, !before.remove(node.getKey(), node.getValue()));
            }
            if (!fresh.isEmpty() || !before.isEmpty()) {
                differences.add(new Difference(number, fresh, before));
            }
        }
        return differences;
    }

    private void note(Difference difference) {
        if (stale.size() <= MAX_STALE_NODES) {
            stale.putAll(difference.stale());
            freshByBlock.put(difference.number(), difference.fresh());
        }
    }

    private Map<Integer, Map<Long, Digest>> stored(List<Integer> numbers) {
        Map<Integer, Map<Long, Digest>> blocks = new HashMap<>();
        try (Rows rows = session.query(Sql.of(
                "select block, digests from sapwood.blocks where document = %s and %s",
                Sql.bound(id), Sql.among(Sql.of("block"), numbers)))) {
            while (rows.next()) {
                blocks.put((int) rows.number(0), Digests.decode(rows.bytes(1)));
            }
        }
        return blocks;
    }

    private Map<Integer, Map<Long, Digest>> computed(StoredDocument version, List<Integer> numbers) {
        Shredder shredder = shredders.apply(version);
        return numbers.stream()
                .collect(Collectors.toMap(number -> number, number -> digests(shredder, version.ordinalOf(number))));
    }

    private static Map<Long, Digest> digests(Shredder shredder, int ordinal) {
        return ordinal == Block.NONE ? new HashMap<>() : new Digests().of(shredder, ordinal, shredder.rows(ordinal));
    }

    /** Writes a block's fresh rows, and takes their nodes out of the stale ones. */
    private void rewrite(Shredder shredder, int number, BitSet fresh) {
        int ordinal = document.ordinalOf(number);
        if (Digests.areStored(session)) {
            batches.delete(Table.BLOCKS, id, number);
        }
        if (ordinal == Block.NONE) {
            return;
        }
        List<NodeRow> rows = shredder.rows(ordinal);
        Map<Long, Digest> digests = new Digests().of(shredder, ordinal, rows);
        BitSet reworded = new BitSet();
        fresh.stream().forEach(at -> {
            NodeRow row = rows.get(at);
            Digest before = stale.remove(row.id());
            Digest after = requireNonNull(digests.get(row.id()));
            if (before == null || before.row() != after.row()) {
                if (before != null) {
                    batches.delete(before.table(), id, row.id());
                }
                batches.add(row.addition(id));
            }
            long oldWords = before == null ? 0 : before.words();
            reworded.set(at, oldWords != after.words());
            if (oldWords != 0 && reworded.get(at)) {
                batches.delete(shredder.wordTable(), id, row.id());
            }
        });
        shredder.wordRows(id, ordinal, rows, reworded, batches::add);
        if (Digests.areStored(session)) {
            batches.add(Digests.addition(id, number, digests));
        }
    }
}
