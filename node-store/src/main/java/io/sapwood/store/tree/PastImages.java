package io.sapwood.store.tree;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The blocks in which a past version of a document differs from what is stored under its generation. A block is as the first
 * write since then found it. If none has touched it, it is as it is now.
 */
public record PastImages(DocumentEntry entry, View view) {
    /** Null if the block has not changed since. */
    public byte @Nullable [] image(int number) {
        try (View.Scan scan = view.scan(
                Family.BLOCKS, key(Family.BLOCKS, number, version()), key(Family.BLOCKS, number, Long.MAX_VALUE))) {
            return scan.next() ? scan.value() : null;
        }
    }

    /** Visits the summary of each block that has changed since. It skips from block to block, however many writes there were. */
    public void forEachSummary(Consumer<BlockSummary> visitor) {
        try (View.Scan scan = view.scan(
                Family.RECORDS,
                key(Family.RECORDS, 0, version()),
                key(Family.RECORDS, entry.head().getNextBlock(), 0))) {
            while (scan.next()) {
                ByteReader key = new ByteReader(scan.key(), scan.key().length - Integer.BYTES - Long.BYTES);
                int number = (int) key.readFixed(Integer.BYTES);
                boolean isSince = key.readFixed(Long.BYTES) >= version();
                if (isSince) {
                    visitor.accept(BlockSummary.decode(scan.value()));
                }
                scan.skipTo(key(Family.RECORDS, isSince ? number + 1 : number, version()));
            }
        }
    }

    private long version() {
        return entry.head().getVersion();
    }

    private byte[] key(Family family, int number, long version) {
        return Keys.past(family, entry.key(), entry.head().getGeneration(), number, version);
    }
}
