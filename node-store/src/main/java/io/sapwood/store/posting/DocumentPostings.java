package io.sapwood.store.posting;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One document's share of a {@link PostingList}, still undecoded. */
public final class DocumentPostings {
    public static final DocumentPostings NONE = new DocumentPostings();

    private final List<Consumer<PostingVisitor>> runs = new ArrayList<>(1);
    private int count;

    DocumentPostings() {}

    void add(long serial, int postings, byte[] chunk, int from, int to) {
        runs.add(visitor -> PostingRuns.decodeGroups(serial, chunk, from, to, visitor));
        count += postings;
    }

    public int count() {
        return count;
    }

    public void read(PostingVisitor visitor) {
        runs.forEach(run -> run.accept(visitor));
    }
}
