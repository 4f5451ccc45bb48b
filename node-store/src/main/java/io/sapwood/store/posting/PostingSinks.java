package io.sapwood.store.posting;

/** Takes changes to a collection's postings. */
public interface PostingSinks {
    /** A sink that adds, or removes, postings of one document. */
    Indexer.Sink sink(long serial, boolean removal);
}
