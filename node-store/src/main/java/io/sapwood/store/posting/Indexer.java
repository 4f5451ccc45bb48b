package io.sapwood.store.posting;

import io.sapwood.store.path.StoredBlock;
import java.util.BitSet;
import org.apache.lucene.util.BytesRef;

/**
 * Derives postings from blocks. It must be a pure function of the block, because the postings to remove for an old image
 * are found by deriving them again. Used by one thread at a time.
 */
public interface Indexer {
    /**
     * Posts at least the given rows. The others have the same id, path and value in the image that this one replaces or is
     * replaced by. Posting one of those is harmless if it is posted for both images, as equal postings cancel.
     */
    void index(StoredBlock block, BitSet rows, Sink sink);

    interface Sink {
        /**
         * Takes one posting. The term is copied.
         *
         * @param term starts with a byte, not zero, that names the index. Within one index either all terms have one length, or none
         *     holds a zero byte.
         * @param tag groups a term's postings within a document, so that readers can skip groups; not negative
         * @param payload not negative. A term has at most one posting with a given tag, node and payload.
         */
        void post(BytesRef term, long tag, long node, int payload);
    }
}
