package io.sapwood.store.posting;

import com.carrotsearch.hppc.LongObjectHashMap;
import com.carrotsearch.hppc.LongObjectMap;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/** Postings that have been fetched but not decoded. They can be read any number of times. */
public final class PostingList {
    private final List<byte[]> chunks;

    /** Negative to read every document. */
    private final long onlySerial;

    PostingList(List<byte[]> chunks, long onlySerial) {
        this.chunks = chunks;
        this.onlySerial = onlySerial;
    }

    /** All postings of one or more lists from the same {@link Postings}. */
    public static PostingList concat(List<PostingList> lists) {
        return new PostingList(
                lists.stream().flatMap(list -> list.chunks.stream()).toList(), lists.get(0).onlySerial);
    }

    /** The encoded size, a measure of what reading costs. */
    public long bytes() {
        return chunks.stream().mapToLong(chunk -> chunk.length).sum();
    }

    /** The number of postings. Decodes none. */
    public long count() {
        long[] total = {0};
        forEachRun((serial, count, chunk, from, to) -> total[0] += count);
        return total[0];
    }

    /** Gives the serial of each document that has postings, at least once. Decodes none. */
    public void serials(LongConsumer consumer) {
        forEachRun((serial, count, chunk, from, to) -> consumer.accept(serial));
    }

    /** The postings of the wanted documents, by serial. Decodes none. */
    public LongObjectMap<DocumentPostings> byDocument(LongPredicate wanted) {
        LongObjectMap<DocumentPostings> documents = new LongObjectHashMap<>();
        forEachRun((serial, count, chunk, from, to) -> {
            if (wanted.test(serial)) {
                if (!documents.containsKey(serial)) {
                    documents.put(serial, new DocumentPostings());
                }
                documents.get(serial).add(serial, count, chunk, from, to);
            }
        });
        return documents;
    }

    public void read(PostingVisitor visitor) {
        forEachRun((serial, count, chunk, from, to) -> PostingRuns.decodeGroups(serial, chunk, from, to, visitor));
    }

    private void forEachRun(PostingRuns.RunVisitor visitor) {
        for (byte[] each : chunks) {
            PostingRuns.forEachRun(each, (serial, count, chunk, from, to) -> {
                if (onlySerial < 0 || serial == onlySerial) {
                    visitor.visit(serial, count, chunk, from, to);
                }
            });
        }
    }
}
