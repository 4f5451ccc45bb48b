package io.sapwood.store.posting;

/** Reads postings group by group. Groups come in no useful order, and one document and tag may come more than once. */
public interface PostingVisitor {
    /** Whether to read the group. One that is refused is passed over undecoded. */
    boolean enter(long serial, long tag);

    /** A posting of the group last entered. */
    void posting(long node, int payload);
}
