package io.sapwood.store.posting;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.store.rocks.Batch;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefHash;
import org.jspecify.annotations.Nullable;

/**
 * Gathers one batch's changes to a collection's postings, and writes each chunk once. A chunk that only gains postings is
 * appended to unread. A node that merely moves between blocks is removed and added alike, which cancels.
 */
public final class PostingWriter {
    /** In a batch this small, one append in {@link #APPENDS_PER_REWRITE} rewrites its chunk, so that runs stay few. */
    private static final int SMALL_BATCH = 4_096;

    private static final int APPENDS_PER_REWRITE = 64;

    /** More postings than this, as very long texts have, are written ahead of the rest. */
    private static final int MAX_BUFFERED = 1_500_000;

    /** RocksDB takes so many chunks in a millisecond or two, during which no other write gets in. */
    private static final int SLICE_CHUNKS = 1_024;

    private final Database database;
    private final long collection;
    private final Consumer<PostingWriter> whenFull;
    private final Map<Zone, Buffer> buffers = new HashMap<>();
    private final PostingRuns runs = new PostingRuns();
    private final ChunkRewriter rewriter = new ChunkRewriter();
    private @Nullable Buffer current;
    private int size;
    private long chunks;

    private static final class Buffer {
        final Zone zone;
        final BytesRefHash terms = new BytesRefHash();

        /** The ids of the terms that fit in a long. Most do, and are found here without comparing bytes. */
        final LongIntHashMap shortTerms = new LongIntHashMap();

        final IntArrayList termOfPosting = new IntArrayList();
        final PostingTable postings = new PostingTable();
        boolean hasRemovals;

        Buffer(Zone zone) {
            this.zone = zone;
        }

        int idOf(BytesRef term) {
            if (term.length > Long.BYTES) {
                return intern(term);
            }
            // The first byte is never zero, so terms of different lengths pack differently.
            long packed = 0;
            for (int i = 0; i < term.length; i++) {
                packed = packed << 8 | (term.bytes[term.offset + i] & 0xFF);
            }
            int slot = shortTerms.indexOf(packed);
            if (shortTerms.indexExists(slot)) {
                return shortTerms.indexGet(slot);
            }
            int id = intern(term);
            shortTerms.indexInsert(slot, packed, id);
            return id;
        }

        private int intern(BytesRef term) {
            int id = terms.add(term);
            return id < 0 ? -id - 1 : id;
        }
    }

    /** @param whenFull has the writer write what it holds */
    public PostingWriter(Database database, long collection, Consumer<PostingWriter> whenFull) {
        this.whenFull = whenFull;
        this.database = database;
        this.collection = collection;
    }

    /** A sink that adds, or removes, postings of one document. */
    public Indexer.Sink sink(long serial, boolean removal) {
        return (term, tag, node, payload) -> {
            Buffer buffer = current;
            if (buffer == null || !buffer.zone.holds(serial, node)) {
                buffer = buffers.computeIfAbsent(Zone.of(serial, node), Buffer::new);
                current = buffer;
            }
            buffer.termOfPosting.add(buffer.idOf(term));
            buffer.postings.add(serial, tag, node, payload, removal);
            buffer.hasRemovals |= removal;
            if (++size == MAX_BUFFERED) {
                whenFull.accept(this);
            }
        };
    }

    /** Writes what it holds. No other write to the collection's postings may come before the batch is committed. */
    public void writeTo(Batch batch) {
        write(batch, size < SMALL_BATCH, () -> {});
    }

    /** Writes what it holds as many small batches. Without removals it reads nothing, so others may write in between. */
    public void writeInSlices(Consumer<Batch> commit) {
        try (Batch batch = database.batch()) {
            write(batch, false, () -> {
                commit.accept(batch);
                batch.clear();
            });
            commit.accept(batch);
        }
    }

    private void write(Batch batch, boolean tidy, Runnable afterSlice) {
        buffers.values().forEach(buffer -> write(buffer, batch, tidy, afterSlice));
        buffers.clear();
        current = null;
        size = 0;
    }

    private void write(Buffer buffer, Batch batch, boolean tidy, Runnable afterSlice) {
        int termCount = buffer.terms.size();
        int[] starts = new int[termCount + 1];
        long[] order = groupByTerm(buffer, starts);
        int[] termsInOrder = buffer.terms.sort();
        BytesRef term = new BytesRef();
        for (int i = 0; i < termCount; i++) {
            int from = starts[termsInOrder[i]];
            int to = starts[termsInOrder[i] + 1];
            if (buffer.hasRemovals) {
                to = buffer.postings.settle(order, from, to);
            }
            if (from == to) {
                continue;
            }
            buffer.terms.get(termsInOrder[i], term);
            byte[] key = buffer.zone
                    .appendTo(Keys.collection(collection).writeBytes(term.bytes, term.offset, term.length))
                    .toByteArray();
            if ((buffer.hasRemovals && hasRemoval(buffer.postings, order, from, to))
                    || (tidy && ThreadLocalRandom.current().nextInt(APPENDS_PER_REWRITE) == 0)) {
                byte[] chunk = database.latest().get(Family.POSTINGS, key);
                batch.set(Family.POSTINGS, key, rewriter.rewrite(chunk, buffer.postings, order, from, to));
            } else {
                batch.append(key, runs.encode(buffer.postings, order, from, to));
            }
            if (++chunks % SLICE_CHUNKS == 0) {
                afterSlice.run();
            }
        }
    }

    private static boolean hasRemoval(PostingTable postings, long[] order, int from, int to) {
        for (int at = from; at < to; at++) {
            if (postings.isRemoval(order[at])) {
                return true;
            }
        }
        return false;
    }

    /** A counting sort: the postings of term t come out at {@code starts[t]} to {@code starts[t + 1]}, in their order. */
    private static long[] groupByTerm(Buffer buffer, int[] starts) {
        IntArrayList termOfPosting = buffer.termOfPosting;
        LongArrayList postings = buffer.postings.postings();
        long[] order = new long[postings.size()];
        for (int posting = 0; posting < order.length; posting++) {
            starts[termOfPosting.get(posting)]++;
        }
        for (int term = 1; term < starts.length; term++) {
            starts[term] += starts[term - 1];
        }
        for (int posting = order.length - 1; posting >= 0; posting--) {
            order[--starts[termOfPosting.get(posting)]] = postings.get(posting);
        }
        return order;
    }
}
