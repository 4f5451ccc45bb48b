package io.sapwood.store.posting;

import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Finds out which terms a collection has postings for. For one thread. */
public final class TermCursor implements AutoCloseable {
    private final View.Scan scan;
    private final long collection;

    TermCursor(View view, long collection) {
        this.collection = collection;
        scan = view.scan(Family.POSTINGS, Keys.collection(collection));
    }

    /** The least term that is not before the target, which holds no zero byte; or null. */
    public @Nullable BytesRef ceiling(BytesRef target) {
        scan.skipTo(Keys.collection(collection)
                .writeBytes(target.bytes, target.offset, target.length)
                .toByteArray());
        return scan.next() ? termOf(scan.key()) : null;
    }

    static BytesRef termOf(byte[] key) {
        return new BytesRef(key, Keys.COLLECTION_BYTES, key.length - Keys.COLLECTION_BYTES - Zone.BYTES - 1);
    }

    @Override
    public void close() {
        scan.close();
    }
}
