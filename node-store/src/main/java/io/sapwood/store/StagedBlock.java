package io.sapwood.store;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreBatch;
import io.sapwood.store.rocks.View;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block that is stored without its postings, of a generation that no head names yet. A mark in the store says so until
 * they have all been written.
 *
 * @param bytes the length of its image
 * @param block null if it has to be read again
 * @param doubtful whether some of its postings may have been written before a crash
 */
record StagedBlock(
        long generation,
        long serial,
        int number,
        int bytes,
        @Nullable StoredBlock block,
        boolean doubtful) {

    /** Those that an earlier run has left. */
    static List<StagedBlock> readMarks(View view, long collection) {
        List<StagedBlock> marked = new ArrayList<>();
        try (View.Scan scan = view.scan(Family.RECORDS, Keys.unindexed(collection))) {
            while (scan.next()) {
                ByteReader key = new ByteReader(scan.key(), Keys.COLLECTION_BYTES + 1);
                ByteReader mark = new ByteReader(scan.value());
                marked.add(new StagedBlock(
                        mark.readFixed(Long.BYTES),
                        key.readFixed(Keys.SERIAL_BYTES),
                        (int) key.readFixed(Integer.BYTES),
                        mark.readInt(),
                        null,
                        true));
            }
        }
        return marked;
    }

    void mark(long collection, StoreBatch batch) {
        batch.set(
                Family.RECORDS,
                Keys.unindexed(collection, serial, number),
                new ByteWriter()
                        .writeFixed(generation, Long.BYTES)
                        .writeVarint(bytes)
                        .toByteArray());
    }

    void unmark(long collection, StoreBatch batch) {
        batch.set(Family.RECORDS, Keys.unindexed(collection, serial, number), null);
    }

    StagedBlock withoutBlock() {
        return new StagedBlock(generation, serial, number, bytes, null, doubtful);
    }
}
