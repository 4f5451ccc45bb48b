package io.sapwood.store.verify;

import com.carrotsearch.hppc.BitMixer;
import com.carrotsearch.hppc.LongLongHashMap;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.posting.PostingList;
import io.sapwood.store.posting.PostingVisitor;
import org.apache.lucene.util.BytesRef;

/** For each document, a sum of the hashes of its postings. Two sets of postings can so be compared in any order. */
final class PostingSums {
    private final LongLongHashMap sums = new LongLongHashMap();
    private long count;

    Indexer.Sink sink(long serial) {
        return (term, tag, node, payload) -> add(serial, term.hashCode(), tag, node, payload);
    }

    void add(BytesRef term, PostingList postings) {
        int termHash = term.hashCode();
        postings.read(new PostingVisitor() {
            private long serial;
            private long tag;

            @Override
            public boolean enter(long groupSerial, long groupTag) {
                serial = groupSerial;
                tag = groupTag;
                return true;
            }

            @Override
            public void posting(long node, int payload) {
                add(serial, termHash, tag, node, payload);
            }
        });
    }

    long sum(long serial) {
        return sums.get(serial);
    }

    long count() {
        return count;
    }

    private void add(long serial, int termHash, long tag, long node, int payload) {
        sums.addTo(
                serial, BitMixer.mix64(BitMixer.mix64(BitMixer.mix64((long) termHash << 32 | payload) + tag) + node));
        count++;
    }
}
