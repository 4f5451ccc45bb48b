package io.sapwood.store.posting;

import java.util.List;

/** Postings that have been fetched but not decoded. They can be read any number of times. */
public final class PostingList {
    private final List<byte[]> chunks;

    /** Negative to read every document. */
    private final long onlySerial;

    PostingList(List<byte[]> chunks, long onlySerial) {
        this.chunks = chunks;
        this.onlySerial = onlySerial;
    }

    /** The encoded size, a measure of what reading costs. */
    public long bytes() {
        return chunks.stream().mapToLong(chunk -> chunk.length).sum();
    }

    public void read(PostingVisitor visitor) {
        PostingVisitor filtered = onlySerial < 0
                ? visitor
                : new PostingVisitor() {
                    @Override
                    public boolean enter(long serial, long tag) {
                        return serial == onlySerial && visitor.enter(serial, tag);
                    }

                    @Override
                    public void posting(long node, int payload) {
                        visitor.posting(node, payload);
                    }
                };
        chunks.forEach(chunk -> PostingRuns.decode(chunk, filtered));
    }
}
