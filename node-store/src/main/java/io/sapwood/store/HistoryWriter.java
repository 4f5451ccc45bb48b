package io.sapwood.store;

import io.sapwood.model.block.Block;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.wire.Horizon;
import io.sapwood.model.wire.Step;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreBatch;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.BlockSummary;
import java.util.function.Function;

/** Writes the records of history in one batch of a collection's changes. Past images have no postings. */
final class HistoryWriter {
    private static final byte[] MARK = {};

    private final int partition;
    private final PathDictionary paths;
    private final View view;
    private final StoreBatch batch;
    private long deletedBytes;

    HistoryWriter(int partition, PathDictionary paths, View view, StoreBatch batch) {
        this.partition = partition;
        this.paths = paths;
        this.view = view;
        this.batch = batch;
    }

    void write(DocumentKey document, DocumentChanges changes) {
        changes.pastBlocks.forEach(this::writeBlock);
        changes.steps.values().forEach(this::writeStep);
        if (changes.horizon != null) {
            Horizon horizon = changes.horizon.horizon();
            batch.set(
                    Family.RECORDS,
                    Keys.Owned.HORIZON.key(document, partition),
                    horizon == null ? null : horizon.toByteArray());
        }
    }

    /** The size of the images that it has deleted. */
    long deletedBytes() {
        return deletedBytes;
    }

    private void writeBlock(Change.OfPastBlock change) {
        Change.OfBlock image = change.image();
        Block block = image.block();
        Function<Family, byte[]> key =
                family -> Keys.past(family, image.document(), image.generation(), image.number(), change.version());
        batch.set(Family.BLOCKS, key.apply(Family.BLOCKS), block == null ? null : block.image());
        batch.set(
                Family.RECORDS,
                key.apply(Family.RECORDS),
                block == null ? null : BlockSummary.encode(paths.resolve(block)));
    }

    private void writeStep(Change.OfStep change) {
        byte[] key = Keys.Owned.STEP.key(change.document(), partition, change.version());
        byte[] stored = view.get(Family.RECORDS, key);
        if (stored != null) {
            Step old = History.parse(Step.parser(), stored);
            index(change, old, false);
            deletedBytes += old.getBlocksList().stream()
                    .mapToLong(Step.PastBlock::getBytes)
                    .sum();
        }
        Step step = change.step();
        batch.set(Family.RECORDS, key, step == null ? null : step.toByteArray());
        if (step != null) {
            index(change, step, true);
        }
    }

    private void index(Change.OfStep change, Step step, boolean present) {
        DocumentKey document = change.document();
        History.Write write = new History.Write(
                document.name(),
                change.version(),
                step.getStamp().getEvents(),
                step.getStamp().getTimeMs());
        batch.set(Family.RECORDS, write.key(document.collection(), partition), present ? write.value() : null);
        if (step.getKeepsGeneration()) {
            batch.set(
                    Family.RECORDS,
                    Keys.Owned.KEPT.key(document, partition, step.getBefore().getGeneration()),
                    present ? MARK : null);
        }
    }
}
