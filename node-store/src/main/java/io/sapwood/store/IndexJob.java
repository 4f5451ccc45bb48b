package io.sapwood.store;

import io.sapwood.model.block.Block;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.posting.PostingWriter;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreBatch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes the postings of some staged blocks. Other writes pass meanwhile, and the blocks' marks go last.
 * After a crash the marks are still there, and the postings are removed, as far as they got, and written again.
 */
record IndexJob(Database database, CollectionState collection, List<StagedBlock> blocks) {

    /** Text has about one posting in so many bytes. */
    private static final int BYTES_PER_POSTING = 5;

    void run() {
        List<Indexer> indexers = collection.newIndexers();
        List<StagedBlock> doubtful =
                blocks.stream().filter(StagedBlock::doubtful).toList();
        if (!doubtful.isEmpty()) {
            // A removal reads the chunk that it writes.
            collection.lock().lock();
            try {
                post(doubtful, indexers, true);
            } finally {
                collection.lock().unlock();
            }
        }
        post(blocks, indexers, false);
        try (StoreBatch batch = database.batch()) {
            blocks.forEach(staged -> staged.unmark(collection.id(), batch));
            exclusively(batch::commit);
        }
    }

    private void post(List<StagedBlock> some, List<Indexer> indexers, boolean removal) {
        long expected = some.stream().mapToLong(StagedBlock::bytes).sum() / BYTES_PER_POSTING;
        PostingWriter postings =
                new PostingWriter(database, collection.id(), expected, full -> full.writeAlone(this::exclusively));
        for (StagedBlock staged : some) {
            StoredBlock block = staged.block() == null ? read(staged) : staged.block();
            BlockDiff.post(removal ? block : null, removal ? null : block, indexers, postings, staged.serial());
        }
        postings.writeAlone(this::exclusively);
    }

    /** Null if the collection has been dropped since. */
    private @Nullable StoredBlock read(StagedBlock staged) {
        byte[] image =
                database.latest().get(Family.BLOCKS, Keys.block(collection.id(), staged.serial(), staged.number()));
        return image == null ? null : collection.paths().resolve(Block.decode(image));
    }

    private void exclusively(Runnable write) {
        collection.lock().lock();
        try {
            if (!collection.isRetired()) {
                write.run();
            }
        } finally {
            collection.lock().unlock();
        }
    }
}
