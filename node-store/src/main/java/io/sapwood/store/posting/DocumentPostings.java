package io.sapwood.store.posting;

import java.util.ArrayList;
import java.util.List;

/** One document's share of a {@link PostingList}, still undecoded. */
public final class DocumentPostings {
    public static final DocumentPostings NONE = new DocumentPostings();

    private final List<Run> runs = new ArrayList<>(1);
    private int count;

    @SuppressWarnings("ArrayRecordComponent") // A view of a chunk, which is never compared.
    private record Run(long serial, byte[] chunk, int from, int to) {}

    DocumentPostings() {}

    void add(long serial, int postings, byte[] chunk, int from, int to) {
        runs.add(new Run(serial, chunk, from, to));
        count += postings;
    }

    public int count() {
        return count;
    }

    public void read(PostingVisitor visitor) {
        runs.forEach(run -> PostingRuns.decodeGroups(run.serial(), run.chunk(), run.from(), run.to(), visitor));
    }

    /** Writes the tag and node of every posting, as {@link #read} would give them, to arrays of {@link #count} cells. */
    public void decodeInto(long[] tags, long[] nodes) {
        int size = 0;
        for (Run run : runs) {
            size = PostingRuns.decodeNodes(run.chunk(), run.from(), run.to(), tags, nodes, size);
        }
    }
}
