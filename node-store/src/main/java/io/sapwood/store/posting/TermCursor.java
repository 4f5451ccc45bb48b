package io.sapwood.store.posting;

import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.Arrays;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Finds out which terms a collection has postings for. For one thread. */
public final class TermCursor implements AutoCloseable {
    private final View.Scan scan;
    private final long collection;

    private final PostingOverlay overlay;

    TermCursor(View view, long collection, PostingOverlay overlay) {
        this.overlay = overlay;
        this.collection = collection;
        scan = view.scan(Family.POSTINGS, Keys.collection(collection));
    }

    /** The least term that is not before the target, which holds no zero byte; or null. */
    public @Nullable BytesRef ceiling(BytesRef target) {
        byte[] from = Keys.collection(collection)
                .writeBytes(target.bytes, target.offset, target.length)
                .toByteArray();
        scan.skipTo(from);
        byte[] least = overlay.ceilingKey(from);
        if (scan.next() && (least == null || Arrays.compareUnsigned(scan.key(), least) < 0)) {
            least = scan.key();
        }
        return least == null ? null : termOf(least);
    }

    static BytesRef termOf(byte[] key) {
        return new BytesRef(key, Keys.COLLECTION_BYTES, key.length - Keys.COLLECTION_BYTES - Zone.BYTES - 1);
    }

    @Override
    public void close() {
        scan.close();
    }
}
