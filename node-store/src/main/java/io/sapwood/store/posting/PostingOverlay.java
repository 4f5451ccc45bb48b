package io.sapwood.store.posting;

import io.sapwood.model.error.ErrorCode;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The changes that would take a collection's postings back to an earlier state. They are never written: readers apply them to
 * the chunks that they fetch. Safe for any thread once it is built.
 */
public final class PostingOverlay {
    static final PostingOverlay NONE = new PostingOverlay();

    /** They take 16 bytes each, and as much again while they are sorted. */
    private static final int MAX_POSTINGS = 2_000_000;

    private record Changes(Zone zone, PostingTable postings, int from, int to) {}

    private final NavigableMap<byte[], Changes> byChunk = new TreeMap<>(Arrays::compareUnsigned);

    private PostingOverlay() {}

    /** Of the changes that the source posts. */
    public static PostingOverlay of(long collection, Consumer<PostingSinks> source) {
        PostingBuffer buffer = new PostingBuffer(0);
        source.accept((serial, removal) -> (term, tag, node, payload) -> {
            if (buffer.size() == MAX_POSTINGS || !buffer.hasRoomForZones()) {
                throw ErrorCode.QUERY_TOO_LARGE.error(
                        "So many words and values have changed since then that the indexes cannot"
                                + " be taken back. Choose a later point.");
            }
            buffer.add(term, serial, tag, node, payload, removal);
        });
        PostingOverlay overlay = new PostingOverlay();
        if (buffer.size() > 0) {
            buffer.forEachChunk(collection, (key, zone, postings, from, to) -> {
                int end = postings.settle(zone, from, to);
                if (from < end) {
                    overlay.byChunk.put(key, new Changes(zone, postings, from, end));
                }
            });
        }
        return overlay;
    }

    /** Whether it changes a chunk with a key in the range. */
    boolean meets(byte[] from, byte[] to) {
        byte[] first = byChunk.ceilingKey(from);
        return first != null && Arrays.compareUnsigned(first, to) < 0;
    }

    /** Changes the chunks that are stored in a range of keys. */
    void apply(byte[] from, byte[] to, Map<byte[], byte[]> chunks) {
        ChunkRewriter rewriter = new ChunkRewriter();
        byChunk.subMap(from, to)
                .forEach((key, changes) -> chunks.compute(
                        key,
                        (same, chunk) -> rewriter.rewrite(
                                chunk, changes.zone(), changes.postings(), changes.from(), changes.to())));
    }

    /** The least key of a chunk that it changes, from this one on. */
    byte @Nullable [] ceilingKey(byte[] key) {
        return byChunk.ceilingKey(key);
    }
}
