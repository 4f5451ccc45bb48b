package io.sapwood.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.block.Block;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Receipt;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.PostingWriter;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreBatch;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.BlockSummary;
import io.sapwood.store.tree.DocumentEntry;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns one batch of a collection's label changes into writes. Everything it writes is derived from the difference between
 * what is stored and what arrives, so any change can be applied again, and in any order with those of other keys.
 */
final class CollectionWriter {
    /** So many new documents in one batch are taken for a part of a load. */
    private static final int MANY_DOCUMENTS = 64;

    private final long collection;
    private final int partition;
    private final CollectionState state;
    private final View view;
    private final StoreBatch batch;
    private final Transitions transitions;
    private final PostingWriter postings;
    private final List<StagedBlock> staged = new ArrayList<>();
    private final Set<DocumentKey> changedDocuments = new HashSet<>();
    private boolean torn;
    private Counts counts = Counts.ZERO;
    private long nextSerial;
    private int newGenerations;
    private long deletedBytes;

    /** @param beforeTearing is run before anything is written ahead of the batch */
    CollectionWriter(
            CollectionState state,
            int partition,
            Database database,
            StoreBatch batch,
            Transitions transitions,
            Runnable beforeTearing) {
        this.collection = state.id();
        this.partition = partition;
        this.state = state;
        this.view = database.latest();
        this.batch = batch;
        this.transitions = transitions;
        postings = new PostingWriter(database, collection, 0, full -> {
            beforeTearing.run();
            writeAhead(full, database);
        });
        byte[] record = view.get(Family.RECORDS, Keys.counts(collection));
        if (record != null) {
            ByteReader in = new ByteReader(record);
            counts = Counts.decode(in);
            nextSerial = in.readVarint();
        }
    }

    void write(Map<DocumentKey, DocumentChanges> documents) {
        documents.forEach(this::writeDocument);
        HistoryWriter history = new HistoryWriter(partition, state.paths(), view, batch);
        documents.forEach(history::write);
        deletedBytes += history.deletedBytes();
        postings.writeTo(batch);
        if (torn) {
            set(Keys.torn(partition), null);
        }
        state.paths()
                .saveNew((path, record) -> set(
                        Keys.paths(collection).writeFixed(path, Integer.BYTES).toByteArray(), record));
        set(
                Keys.counts(collection),
                new ByteWriter()
                        .writeVarint(counts.documents())
                        .writeVarint(counts.nodes())
                        .writeVarint(nextSerial)
                        .toByteArray());
    }

    /** Until the batch follows, the store is marked as torn, and a crash has it rebuilt. */
    private void writeAhead(PostingWriter full, Database database) {
        try (StoreBatch ahead = database.batch()) {
            full.writeTo(ahead);
            ahead.set(Family.RECORDS, Keys.torn(partition), new byte[0]);
            ahead.commit();
        }
        torn = true;
    }

    /** The documents of which readers will see something else. */
    Set<DocumentKey> changedDocuments() {
        return changedDocuments;
    }

    /** The blocks that {@link #write} left without their postings. */
    List<StagedBlock> staged() {
        return staged;
    }

    /** Whether more of the same is likely to follow what {@link #write} has written. */
    boolean isLoad() {
        return !staged.isEmpty() || newGenerations >= MANY_DOCUMENTS;
    }

    /** The size of the blocks that {@link #write} deleted. */
    long deletedBytes() {
        return deletedBytes;
    }

    private void writeDocument(DocumentKey key, DocumentChanges changes) {
        byte[] headKey = Keys.head(collection, key.name());
        byte[] stored = view.get(Family.RECORDS, headKey);
        DocumentEntry before = stored == null ? null : DocumentEntry.decode(key, stored);
        DocumentHead oldHead = before == null ? null : before.head();
        DocumentHead head = changes.head == null ? oldHead : changes.head.head();
        boolean editsVisible = oldHead != null && changes.blocks.containsKey(oldHead.getGeneration());
        // A generation that gains or loses the head is rewritten even if none of its blocks is.
        Stream.of(oldHead, head).filter(Objects::nonNull).forEach(named -> changes.blocksOf(named.getGeneration()));

        DocumentEntry after = null;
        for (Map.Entry<Long, Map<Integer, Change.OfBlock>> blocks : changes.blocks.entrySet()) {
            long id = blocks.getKey();
            byte[] record = view.get(Family.RECORDS, Keys.Owned.GENERATION.key(key, partition, id));
            Generation generation = record == null ? new Generation(nextSerial++) : Generation.decode(record);
            DocumentEntry edited = before != null && before.head().getGeneration() == id ? before : null;
            boolean named = head != null && head.getGeneration() == id;
            boolean readable = named || changes.keeps(id);
            blocks.getValue()
                    .values()
                    .forEach(change -> writeBlock(change, generation, record != null, readable, edited));
            if (head != null && named) {
                after = new DocumentEntry(key, generation.serial, head, generation.signatureBytes());
            }
            boolean kept = named || generation.blocks > 0;
            set(Keys.Owned.GENERATION.key(key, partition, id), kept ? generation.encode() : null);
            newGenerations += record == null ? 1 : 0;
            if (record == null || !kept) {
                set(
                        Keys.serial(collection, generation.serial),
                        kept ? key.name().getBytes(UTF_8) : null);
            }
            if (!named || (edited == null && record != null)) {
                set(Keys.Owned.UNNAMED.key(key, partition, id), kept && !named ? new byte[0] : null);
            }
        }
        if (editsVisible || changes.head != null) {
            changedDocuments.add(key);
        }
        set(headKey, after == null ? null : after.encode());
        counts = counts.plus(before, -1).plus(after, 1);
        if (before != null) {
            transitions.head(before, after);
        }
        changes.notices.forEach(notice ->
                set(Keys.notice(collection, partition, notice.getOffset(), notice.getIndex()), notice.toByteArray()));
        if (changes.deletion != null) {
            long version = changes.deletion.version();
            set(
                    Keys.Owned.DELETION.key(key, partition),
                    version == 0 ? null : new ByteWriter().writeVarint(version).toByteArray());
        }
        for (Change.OfReceipt change : changes.receipts) {
            Receipt receipt = change.receipt();
            set(
                    Keys.Owned.RECEIPT.key(key, partition, change.idempotencyKey()),
                    receipt == null ? null : receipt.toByteArray());
        }
    }

    /** {@code edited} is the visible document, if the block is one of its own. */
    private void writeBlock(
            Change.OfBlock change,
            Generation generation,
            boolean mayExist,
            boolean readable,
            @Nullable DocumentEntry edited) {
        byte[] key = Keys.block(collection, generation.serial, change.number());
        byte[] oldImage = mayExist ? view.get(Family.BLOCKS, key) : null;
        Block block = change.block();
        StoredBlock before = oldImage == null ? null : state.paths().resolve(Block.decode(oldImage));
        StoredBlock after = block == null ? null : state.paths().resolve(block);
        if (readable || before != null || after == null || state.isRetired()) {
            BlockDiff.post(before, after, state.indexers(), postings, generation.serial);
        } else {
            StagedBlock unindexed = new StagedBlock(
                    change.generation(),
                    generation.serial,
                    change.number(),
                    after.block().image().length,
                    after,
                    false);
            unindexed.mark(collection, batch);
            staged.add(unindexed);
        }
        deletedBytes += oldImage != null && block == null ? oldImage.length : 0;
        generation.blocks += (after == null ? 0 : 1) - (before == null ? 0 : 1);

        byte[] record = after == null ? null : BlockSummary.encode(after);
        BlockSummary summary = record == null ? null : BlockSummary.decode(record);
        batch.set(Family.BLOCKS, key, block == null ? null : block.image());
        set(Keys.summary(collection, generation.serial, change.number()), record);
        if (summary != null) {
            summary.sign(state.paths(), generation.signature);
        }
        if (edited != null) {
            transitions.block(edited, change.number(), summary, after);
        }
    }

    private void set(byte[] key, byte @Nullable [] value) {
        batch.set(Family.RECORDS, key, value);
    }
}
