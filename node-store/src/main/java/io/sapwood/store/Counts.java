package io.sapwood.store;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.store.tree.DocumentEntry;
import org.jspecify.annotations.Nullable;

/** The totals of a collection's visible documents. */
public record Counts(long documents, long nodes) {
    static final Counts ZERO = new Counts(0, 0);

    Counts plus(@Nullable DocumentEntry entry, int sign) {
        return entry == null
                ? this
                : new Counts(documents + sign, nodes + sign * entry.head().getNodes());
    }

    /** Reads the start of a collection's counts record. */
    static Counts decode(ByteReader in) {
        return new Counts(in.readVarint(), in.readVarint());
    }
}
