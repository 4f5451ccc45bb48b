package io.sapwood.engine.search;

import io.sapwood.store.tree.StoredDocument;

/** What a hit's score and snippet need to know of one phrase. A hit is an element and the position after its subtree. */
sealed interface Witnesses permits Occurrences, TaggedNodes {
    int countIn(long element, long end);

    /** The text or attribute in which the hit's first occurrence starts. The hit must have one. */
    long firstTextIn(StoredDocument document, long element, long end);
}
