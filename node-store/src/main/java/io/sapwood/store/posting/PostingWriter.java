package io.sapwood.store.posting;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.store.rocks.Batch;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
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

    private final long collection;
    private final Map<Zone, Buffer> buffers = new HashMap<>();
    private final PostingRuns runs = new PostingRuns();
    private final PostingTable merged = new PostingTable();
    private @Nullable Buffer current;
    private int size;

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

    public PostingWriter(long collection) {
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
            size++;
        };
    }

    /** Writes everything, once. The view must show the database as the batch will find it. */
    public void writeTo(Batch batch, View view) {
        buffers.values().forEach(buffer -> write(buffer, batch, view));
    }

    private void write(Buffer buffer, Batch batch, View view) {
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
            if ((buffer.hasRemovals && hasRemoval(buffer.postings, order, from, to)) || isDueForRewrite()) {
                merged.clear();
                byte[] chunk = view.get(Family.POSTINGS, key);
                if (chunk != null) {
                    merged.addAll(chunk);
                }
                for (int at = from; at < to; at++) {
                    merged.addFrom(buffer.postings, order[at]);
                }
                batch.set(Family.POSTINGS, key, encodeMerged());
            } else {
                batch.append(key, runs.encode(buffer.postings, order, from, to));
            }
        }
    }

    private byte @Nullable [] encodeMerged() {
        long[] order = merged.postings().toArray();
        int settled = merged.settle(order, 0, order.length);
        int kept = 0;
        for (int at = 0; at < settled; at++) {
            // A removal with nothing to remove must not be encoded, or it would become a posting.
            if (!merged.isRemoval(order[at])) {
                order[kept++] = order[at];
            }
        }
        return kept == 0 ? null : runs.encode(merged, order, 0, kept);
    }

    private boolean isDueForRewrite() {
        return size < SMALL_BATCH && ThreadLocalRandom.current().nextInt(APPENDS_PER_REWRITE) == 0;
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
