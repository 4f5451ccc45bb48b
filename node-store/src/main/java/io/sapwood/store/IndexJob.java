package io.sapwood.store;

import io.sapwood.model.block.Block;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.posting.PostingWriter;
import io.sapwood.store.rocks.Batch;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes the postings of some staged blocks. They go in slices, between which other writes pass, and the blocks' marks go
 * last. After a crash the marks are still there, and the postings are removed, as far as they got, and written again.
 */
record IndexJob(Database database, CollectionState collection, List<StagedBlock> blocks) {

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
        try (Batch batch = database.batch()) {
            blocks.forEach(staged -> staged.unmark(collection.id(), batch));
            commit(batch);
        }
    }

    private void post(List<StagedBlock> some, List<Indexer> indexers, boolean removal) {
        PostingWriter postings = new PostingWriter(database, collection.id(), full -> full.writeInSlices(this::commit));
        for (StagedBlock staged : some) {
            StoredBlock block = staged.block() == null ? read(staged) : staged.block();
            BlockDiff.post(removal ? block : null, removal ? null : block, indexers, postings, staged.serial());
        }
        postings.writeInSlices(this::commit);
    }

    /** Null if the collection has been dropped since. */
    private @Nullable StoredBlock read(StagedBlock staged) {
        byte[] image =
                database.latest().get(Family.BLOCKS, Keys.block(collection.id(), staged.serial(), staged.number()));
        return image == null ? null : collection.paths().resolve(Block.decode(image));
    }

    private void commit(Batch batch) {
        collection.lock().lock();
        try {
            if (!collection.isRetired()) {
                batch.commit();
            }
        } finally {
            collection.lock().unlock();
        }
    }
}
