package io.sapwood.store.posting;

import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.PostingFile;
import io.sapwood.store.rocks.StoreBatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/**
 * Gathers changes to a collection's postings, and writes each chunk once. A chunk that only gains postings is appended to
 * unread. A node that merely moves between blocks is removed and added alike, which cancels.
 */
public final class PostingWriter implements PostingSinks {
    /** In a batch this small, one append in {@link #APPENDS_PER_REWRITE} rewrites its chunk, so that runs stay few. */
    private static final int SMALL_BATCH = 4_096;

    private static final int APPENDS_PER_REWRITE = 64;

    /** More postings than this, as very long texts have, are written ahead of the rest. */
    private static final int MAX_BUFFERED = 1_500_000;

    /** From so many on, a file of their own is worth the flush that it needs. */
    private static final int FILE_POSTINGS = 100_000;

    /** RocksDB takes so many chunks in a millisecond or two, during which no other write gets in. */
    private static final int SLICE_CHUNKS = 1_024;

    private final Database database;
    private final long collection;
    private final Consumer<PostingWriter> whenFull;
    private final PostingRuns runs = new PostingRuns();
    private final ChunkRewriter rewriter = new ChunkRewriter();
    private PostingBuffer buffer;
    private boolean hasRemovals;
    private long chunks;

    /**
     * @param expected about how many postings there will be
     * @param whenFull has the writer write what it holds
     */
    public PostingWriter(Database database, long collection, long expected, Consumer<PostingWriter> whenFull) {
        this.database = database;
        this.collection = collection;
        this.whenFull = whenFull;
        buffer = new PostingBuffer((int) Math.min(expected, MAX_BUFFERED));
    }

    @Override
    public Indexer.Sink sink(long serial, boolean removal) {
        return (term, tag, node, payload) -> {
            buffer.add(term, serial, tag, node, payload, removal);
            hasRemovals |= removal;
            if (buffer.size() == MAX_BUFFERED || !buffer.hasRoomForZones()) {
                whenFull.accept(this);
            }
        };
    }

    /** Writes what it holds. No other write to the collection's postings may come before the batch is committed. */
    public void writeTo(StoreBatch batch) {
        boolean tidy = buffer.size() < SMALL_BATCH;
        drain((key, zone, postings, from, to) -> write(batch, key, zone, postings, from, to, tidy));
    }

    /**
     * Writes what it holds as one file, or as many small batches. Without removals it reads nothing, so others may write
     * to the collection's postings in between.
     *
     * @param exclusively runs a step while they do not, or leaves it out
     */
    public void writeAlone(Consumer<Runnable> exclusively) {
        if (!hasRemovals && buffer.size() >= FILE_POSTINGS) {
            try (PostingFile file = database.postingFile()) {
                drain((key, zone, postings, from, to) -> file.append(key, runs.encode(postings, zone, from, to)));
                file.finish();
                exclusively.accept(file::ingest);
            }
            return;
        }
        try (StoreBatch batch = database.batch()) {
            drain((key, zone, postings, from, to) -> {
                write(batch, key, zone, postings, from, to, false);
                if (++chunks % SLICE_CHUNKS == 0) {
                    exclusively.accept(batch::commit);
                    batch.clear();
                }
            });
            exclusively.accept(batch::commit);
        }
    }

    private void drain(PostingBuffer.ChunkVisitor visitor) {
        if (buffer.size() > 0) {
            buffer.forEachChunk(collection, visitor);
            buffer = new PostingBuffer(0);
            hasRemovals = false;
        }
    }

    private void write(StoreBatch batch, byte[] key, Zone zone, PostingTable postings, int from, int to, boolean tidy) {
        int end = hasRemovals ? postings.settle(zone, from, to) : to;
        if (from == end) {
            return;
        }
        if ((hasRemovals && hasRemoval(postings, from, end))
                || (tidy && ThreadLocalRandom.current().nextInt(APPENDS_PER_REWRITE) == 0)) {
            byte[] chunk = database.latest().get(Family.POSTINGS, key);
            batch.set(Family.POSTINGS, key, rewriter.rewrite(chunk, zone, postings, from, end));
        } else {
            batch.append(key, runs.encode(postings, zone, from, end));
        }
    }

    private static boolean hasRemoval(PostingTable postings, int from, int to) {
        for (int at = from; at < to; at++) {
            if (postings.isRemoval(at)) {
                return true;
            }
        }
        return false;
    }
}
