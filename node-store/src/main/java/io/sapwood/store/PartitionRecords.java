package io.sapwood.store;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.wire.Receipt;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.BlockSummary;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The receipts and deletions of one log partition in one snapshot, and the changes that would delete what it no longer needs. */
public final class PartitionRecords {
    private final int partition;
    private final View view;

    /** Tells the generations that are still being loaded. */
    public interface Staged {
        boolean contains(DocumentKey document, long generation);
    }

    PartitionRecords(int partition, View view) {
        this.partition = partition;
        this.view = view;
    }

    public Optional<Receipt> receipt(DocumentKey document, String idempotencyKey) {
        return Optional.ofNullable(
                        view.get(Family.RECORDS, Keys.Owned.RECEIPT.key(document, partition, idempotencyKey)))
                .map(PartitionRecords::parse);
    }

    /** The version that the deletion of a document took, or 0 if it exists or never has. */
    public long deletedAt(DocumentKey document) {
        byte[] record = view.get(Family.RECORDS, Keys.Owned.DELETION.key(document, partition));
        return record == null ? 0 : new ByteReader(record).readVarint();
    }

    public History history(long collection) {
        return new History(collection, partition, view);
    }

    /** Adds deletions of the generation's blocks until {@code out} has {@code limit} changes. */
    public void deleteBlocks(DocumentKey document, long generation, long serial, List<Change> out, int limit) {
        try (View.Scan scan = view.scan(Family.RECORDS, Keys.summaries(document.collection(), serial))) {
            while (out.size() < limit && scan.next()) {
                BlockSummary summary = BlockSummary.decode(scan.value());
                out.add(new Change.OfBlock(document, generation, summary.number(), null, summary.bytes()));
            }
        }
    }

    /** Likewise for generations that no head names and no step keeps: replaced, deleted or abandoned ones. */
    public void deleteUnnamed(long collection, Staged staged, List<Change> out, int limit) {
        try (View.Scan scan = view.scan(Family.RECORDS, Keys.Owned.UNNAMED.all(collection, partition))) {
            while (out.size() < limit && scan.next()) {
                DocumentKey document = Keys.Owned.document(scan.key());
                long generation = Keys.Owned.rest(scan.key()).readFixed(Long.BYTES);
                if (!staged.contains(document, generation)
                        && view.get(Family.RECORDS, Keys.Owned.KEPT.key(document, partition, generation)) == null) {
                    byte[] record = requireNonNull(
                            view.get(Family.RECORDS, Keys.Owned.GENERATION.key(document, partition, generation)));
                    deleteBlocks(document, generation, Generation.decode(record).serial, out, limit);
                }
            }
        }
    }

    /** Likewise for the heads of all documents, which leaves their generations unnamed. */
    public void deleteHeads(long collection, List<Change> out, int limit) {
        try (View.Scan scan = view.scan(Family.RECORDS, Keys.Owned.GENERATION.all(collection, partition))) {
            while (out.size() < limit && scan.next()) {
                DocumentKey document = Keys.Owned.document(scan.key());
                if (view.get(Family.RECORDS, Keys.head(collection, document.name())) != null) {
                    out.add(new Change.OfHead(document, null));
                }
            }
        }
    }

    /** Likewise for the receipts written before a time. */
    public void deleteReceipts(long collection, long beforeMs, List<Change> out, int limit) {
        try (View.Scan scan = view.scan(Family.RECORDS, Keys.Owned.RECEIPT.all(collection, partition))) {
            while (out.size() < limit && scan.next()) {
                if (parse(scan.value()).getWrittenAtMs() < beforeMs) {
                    out.add(new Change.OfReceipt(
                            Keys.Owned.document(scan.key()),
                            Keys.Owned.rest(scan.key()).readString(),
                            null));
                }
            }
        }
    }

    /** Likewise for what is remembered of deleted documents. */
    public void forgetDeletions(long collection, List<Change> out, int limit) {
        try (View.Scan scan = view.scan(Family.RECORDS, Keys.Owned.DELETION.all(collection, partition))) {
            while (out.size() < limit && scan.next()) {
                out.add(new Change.OfDeletion(Keys.Owned.document(scan.key()), 0));
            }
        }
    }

    /** Whether any partition has a generation, a receipt, a deletion or history of the collection. */
    static boolean holdsAny(View view, long collection) {
        return Stream.of(
                        Keys.Owned.GENERATION,
                        Keys.Owned.RECEIPT,
                        Keys.Owned.DELETION,
                        Keys.Owned.STEP,
                        Keys.Owned.HORIZON)
                .anyMatch(kind -> {
                    try (View.Scan scan = view.scan(Family.RECORDS, kind.all(collection))) {
                        return scan.next();
                    }
                });
    }

    private static Receipt parse(byte[] record) {
        try {
            return Receipt.parseFrom(record);
        } catch (InvalidProtocolBufferException e) {
            throw new FormatException.Corrupt("A stored receipt is malformed: " + e.getMessage());
        }
    }
}
