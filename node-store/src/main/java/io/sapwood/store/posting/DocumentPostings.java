package io.sapwood.store.posting;

import java.util.ArrayList;
import java.util.List;

/** One document's share of a {@link PostingList}, still undecoded. */
public final class DocumentPostings {
    public static final DocumentPostings NONE = new DocumentPostings(0);

    private record Run(byte[] chunk, int from, int to) {}

    private final long serial;
    private final List<Run> runs = new ArrayList<>(1);
    private int count;

    DocumentPostings(long serial) {
        this.serial = serial;
    }

    void add(int postings, byte[] chunk, int from, int to) {
        runs.add(new Run(chunk, from, to));
        count += postings;
    }

    public int count() {
        return count;
    }

    public void read(PostingVisitor visitor) {
        runs.forEach(run -> PostingRuns.decodeGroups(serial, run.chunk(), run.from(), run.to(), visitor));
    }
}
