package io.sapwood.store.verify;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.error.FormatException;
import io.sapwood.store.Counts;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.value.ValueIndexer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Checks a collection's labels, indexes and columns against its blocks. For one run. */
public final class Verifier {
    private static final int MAX_FAULTS = 100;

    /** A fault of one document, or without one of the collection. */
    public record Fault(@Nullable String document, String detail) {}

    /** What was checked and found. The digest is of names, heads and blocks, and so the same in every sound copy. */
    public record Report(
            boolean sound, long documents, long blocks, long nodes, long postings, String digest, List<Fault> faults) {}

    private final StoredCollection collection;
    private final List<Indexer> indexers;
    private final Runnable checkpoint;
    private final List<Fault> faults = new ArrayList<>();
    private final PostingSums derived = new PostingSums();
    private final Map<Long, String> names = new LinkedHashMap<>();
    private final CRC32C digest = new CRC32C();
    private @Nullable ColumnCheck columnCheck;
    private long blocks;
    private long nodes;

    /**
     * @param indexers those that the store was given for the collection
     * @param checkpoint is run often, and throws to end the check
     */
    public Verifier(StoredCollection collection, List<Indexer> indexers, Runnable checkpoint) {
        this.collection = collection;
        this.indexers =
                Stream.concat(indexers.stream(), Stream.of(new ValueIndexer())).toList();
        this.checkpoint = checkpoint;
    }

    /** Checks the named document, or else all. Reads all postings of the collection either way. */
    public Report run(@Nullable String document) {
        try (Columns columns = collection.columns(false)) {
            columnCheck = columns == null ? null : new ColumnCheck(columns);
            return check(document);
        }
    }

    private Report check(@Nullable String document) {
        if (document != null) {
            check(collection.entry(document).orElseThrow(() -> StoredCollection.notFound(document)));
        } else {
            collection.entries().forEach(this::check);
            if (!collection.counts().equals(new Counts(names.size(), nodes))) {
                fault(null, "The counts of documents and nodes are not those of the documents.");
            }
        }
        PostingSums stored = new PostingSums();
        collection.postings().forEachChunk((term, chunk) -> {
            checkpoint.run();
            stored.add(term, chunk);
        });
        names.forEach((serial, name) -> {
            if (stored.sum(serial) != derived.sum(serial)) {
                fault(name, "The value and word indexes differ from what the blocks give.");
            }
        });
        return new Report(
                faults.isEmpty(),
                names.size(),
                blocks,
                nodes,
                derived.count(),
                HexFormat.of().toHexDigits((int) digest.getValue()),
                faults);
    }

    private void check(DocumentEntry entry) {
        names.put(entry.serial(), entry.name());
        digest.update(entry.name().getBytes(UTF_8));
        digest.update(entry.head().toByteArray());
        try {
            if (!collection.entry(entry.serial()).equals(Optional.of(entry))) {
                throw new FormatException.Corrupt("Its postings do not lead back to it");
            }
            StoredDocument document = collection.open(entry);
            LabelCheck labels = new LabelCheck(document);
            for (int ordinal = 0; ordinal < document.blockCount(); ordinal++) {
                checkpoint.run();
                StoredBlock block = document.block(ordinal);
                labels.check(ordinal, block);
                index(entry, block);
            }
            labels.finish();
            if (columnCheck != null) {
                columnCheck.check(document, checkpoint);
            }
        } catch (FormatException e) {
            fault(entry.name(), e.getMessage() + ".");
        }
    }

    private void index(DocumentEntry entry, StoredBlock block) {
        BitSet rows = new BitSet();
        rows.set(0, block.size());
        indexers.forEach(indexer -> indexer.index(block, rows, derived.sink(entry.serial())));
        digest.update(block.block().image());
        blocks++;
        nodes += block.size();
    }

    private void fault(@Nullable String document, String detail) {
        if (faults.size() < MAX_FAULTS) {
            faults.add(new Fault(document, detail));
        }
    }
}
